"""An agency's analysts, taking case after case through the committee while servers are killed."""

import json
import random
import time
from collections import Counter
from datetime import UTC, datetime, timedelta
from http.client import HTTPConnection, HTTPException
from typing import Any
from uuid import uuid4

from benchmarks.invented import GRADES, WHY

LEAD, CHAIR, MEMBER, OUTSIDER = PEOPLE = [f"analyst-{number}" for number in range(1, 5)]
PATIENCE = 120  # seconds for one request with its retries, or for one scheduled publication


class Fault(Exception):
    """Something that was acknowledged is gone, or the book refused a step that was in order."""


class Client:
    def __init__(self, entity: str, ports: list[int], tokens: dict[str, str]) -> None:
        self._entity, self._ports, self._tokens = entity, ports, tokens
        self.counts: Counter[str] = Counter()
        self.cases: dict[str, datetime] = {}  # each with the earliest time that it may be public

    def run_case(self) -> None:
        rating = f"{self._entity}.acra-national"
        grade = GRADES[1 + len(self.cases) % 2]
        item = {"action": "revise", "rating": rating, "grade": grade, **WHY}
        id = self._send(LEAD, "POST", "/cases", {"title": "A review", "items": [item]})["id"]

        def step(user: str, step: str, **fields: object) -> None:
            self._send(user, "POST", f"/cases/{id}/steps", {"step": step, **fields})

        step(LEAD, "submit", chair=CHAIR, members=[LEAD, MEMBER])
        for member in (LEAD, CHAIR, MEMBER):
            step(member, "vote", vote="for")
        step(CHAIR, "close", minutes="All agreed.")
        is_scheduled = random.random() < 0.7
        self.cases[id] = at = self._schedule(step) if is_scheduled else datetime.now(UTC)
        if not is_scheduled:
            step(LEAD, "publish")
        while self._send(OUTSIDER, "GET", f"/ratings/{rating}")["grade"] != grade:
            if datetime.now(UTC) > at + timedelta(seconds=PATIENCE):
                raise Fault(f"The case {id} was never published.")
            time.sleep(0.1)
        self.counts["seen early"] += datetime.now(UTC) < at

    def _schedule(self, step: Any) -> datetime:
        """A retry may arrive after the time that it asks for. Then a later time is asked for."""
        for seconds in (1, 3, 10, 30):
            at = datetime.now(UTC) + timedelta(seconds=seconds)
            try:
                step(LEAD, "schedule", at=at.isoformat())
            except Fault:
                if datetime.now(UTC) < at:
                    raise
            else:
                self.counts["scheduled"] += 1
                return at
        raise Fault("A case could not be scheduled in time.")

    def _send(self, user: str, method: str, path: str, body: object = None) -> Any:
        """Sends it again, with the same key, until a server answers."""
        headers = {"Authorization": f"Bearer {self._tokens[user]}", "Idempotency-Key": uuid4().hex}
        deadline = time.monotonic() + PATIENCE
        while time.monotonic() < deadline:
            connection = HTTPConnection("127.0.0.1", random.choice(self._ports), timeout=PATIENCE)
            try:
                connection.request(method, f"/api{path}", body and json.dumps(body), headers)
                with connection.getresponse() as response:
                    status, answer = response.status, json.loads(response.read())
            except (OSError, HTTPException):
                self.counts["writes cut off"] += method != "GET"
                continue
            finally:
                connection.close()
            if status < 300:
                return answer
            if status != 503:
                raise Fault(f"{method} {path} {body}: {answer['detail']}")
        raise Fault(f"{method} {path} was never answered.")
