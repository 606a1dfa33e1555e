"""Several processes on one book at the same moment."""

import json
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import timedelta
from threading import Barrier

import httpx

from ratingbook.domain.errors import Refusal
from ratingbook.interfaces import open_book
from tests.durability.processes import FORKS, PATIENCE, announcement, heard, running, worker
from tests.given import WHY, actions, entity, rated
from tests.notifications.receivers import Receiver

GRADES = ["AAA(RU)", "AA(RU)", "A(RU)", "BBB(RU)", "BB(RU)", "B(RU)", "CCC(RU)", "CC(RU)"]
BANKS = [f"bank-{number}" for number in range(10)]


def together(job, db, arguments):
    """Each worker's answer. They wait for each other at the barrier that they are given."""
    barrier = FORKS.Barrier(len(arguments), timeout=PATIENCE)
    with ExitStack() as stack:
        pipes = [stack.enter_context(worker(job, barrier, db, each))[1] for each in arguments]
        return [heard(pipe) for pipe in pipes]


def assign_every_bank(pipe, barrier, db, grade):
    outcomes = []
    with open_book(db) as book:
        for bank in BANKS:
            barrier.wait()
            try:
                outcomes.append(book.actions.assign(bank, grade, **WHY).grade)
            except Refusal as refusal:
                outcomes.append(refusal.rule.name)
    pipe.send(outcomes)


def assert_one_winner_each(book, outcomes):
    for bank, contest in zip(BANKS, zip(*outcomes, strict=True), strict=True):
        assert Counter(contest) == {book.ratings.get(bank).grade: 1, "already-rated": 7}
        assert actions(book, bank) == ["assign"]
    assert book.record.verify().ok


def test_of_eight_processes_that_assign_one_rating_one_wins_and_seven_are_refused(db):
    with open_book(db) as book:
        for bank in BANKS:
            entity(book, bank)
        assert_one_winner_each(book, together(assign_every_bank, db, GRADES))


def test_servers_start_together_on_nothing_and_let_one_of_eight_writers_win(db, tmp_path):
    def write(number):
        outcomes, headers = [], {"Authorization": f"Bearer {token}"}
        with httpx.Client(headers=headers, timeout=PATIENCE, trust_env=False) as client:
            for bank in BANKS:
                barrier.wait()
                body = {"subject": bank, "grade": GRADES[number], **WHY}
                answer = client.post(f"{urls[number % len(urls)]}/api/ratings", json=body)
                field = {201: "grade", 409: "rule"}.get(answer.status_code)
                outcomes.append(answer.json()[field] if field else answer.text)
        return outcomes

    barrier = Barrier(len(GRADES), timeout=PATIENCE)
    with ExitStack() as stack, open_book(db) as book, ThreadPoolExecutor(len(GRADES)) as writers:
        logs = [tmp_path / f"server-{number}.log" for number in range(2)]
        servers = [stack.enter_context(running(log, "serve", "--port", 0, db=db)) for log in logs]
        urls = [announcement(server)["url"] for server in servers]
        token = book.users.add("analyst-1", role="analyst").token
        for bank in BANKS:
            entity(book, bank)
        assert_one_winner_each(book, list(writers.map(write, range(len(GRADES)))))


def start_the_book(pipe, barrier, db, bank):
    with open_book(db) as book:
        barrier.wait()
        entity(book, bank)
    pipe.send(bank)


def test_processes_that_start_at_once_on_an_empty_database_make_one_book(db):
    written = together(start_the_book, db, BANKS[:6])
    with open_book(db) as book:
        assert [subject.id for subject in book.subjects.list().items] == written
        assert book.record.verify().ok


def sweep(pipe, barrier, db, _):
    with open_book(db) as book:
        book.deadlines.count()  # so that it is connected
        barrier.wait()
        pipe.send(book.deadlines.sweep().flagged)


def make_overdue(book, banks):
    for bank in banks:
        rated(book, bank, on=book.today() - timedelta(days=400))


def flagged(book):
    return [i for i in book.notifications.feed().items if i.type == "deadline.flagged"]


def test_sweeps_at_the_same_moment_flag_each_item_once(db):
    with open_book(db) as book:
        make_overdue(book, BANKS)
        assert sorted(together(sweep, db, range(3))) == [0, 0, len(BANKS)]
        assert sorted(item.rating.subject for item in flagged(book)) == BANKS


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "The schedulers are stuck."
        time.sleep(0.05)


def test_two_schedulers_flag_each_item_once_and_deliver_each_message_once_in_order(db, tmp_path):
    def sweeps(log):
        lines = map(json.loads, log.read_text().split("\n")[:-1])
        return [line["flagged"] for line in lines if "flagged" in line]

    logs = [tmp_path / f"scheduler-{number}.log" for number in range(2)]
    often = {"sweep_interval_minutes": 0.01, "delivery_interval_seconds": 0.1}
    with open_book(db) as book, Receiver() as receiver:
        make_overdue(book, BANKS[:5])
        book.notifications.webhooks.add("site", receiver.url, after=0)
        book.notifications.webhooks.pause("site")
        receiver.meanwhile = lambda handler: time.sleep(0.05)  # time for the other to try
        with (
            running(logs[0], "scheduler", db=db, **often),
            running(logs[1], "scheduler", db=db, **often),
        ):
            wait_until(lambda: all(map(sweeps, logs)))
            book.notifications.webhooks.resume("site")
            make_overdue(book, BANKS[5:])
            wait_until(lambda: receiver.types.count("deadline.flagged") >= len(BANKS))

        assert sum(sweeps(logs[0]) + sweeps(logs[1])) == len(BANKS)
        assert sorted(item.rating.subject for item in flagged(book)) == BANKS
        assert [message["id"] for message in receiver.messages] == [
            item.id for item in book.notifications.feed().items if item.rating
        ]
        assert book.record.verify().ok
