"""What a release states under each regime, and that it never changes."""

from copy import deepcopy
from datetime import date
from itertools import dropwhile

import pytest

from ratingbook.domain.committee.changed_inputs import changed_inputs
from ratingbook.domain.committee.grade_meanings import meaning_of
from ratingbook.domain.committee.policy import PolicyTerms
from ratingbook.domain.methodologies.raex_sovereign.outline import GROUPS
from ratingbook.domain.scales import BUILT_IN_SCALES, SHORT_TERM_SCALES
from ratingbook.interfaces import open_history
from ratingbook.interfaces.releases.page import release_page
from tests.committee.given import DISCLOSURE, REGULATED, SOVEREIGN_DISCLOSURE, revise
from tests.given import WHY, bond, entity, issue, rated, refused
from tests.notifications.receivers import Receiver

# They feed the factors of support and stress, which are in no weighted group.
FOR_FACTORS = {"reserves_to_gdp_pct", "deposit_dollarization_pct", "private_debt_to_gdp_pct"}


def sections(release):
    return {each.key: " ".join(each.paragraphs) for each in release.sections}


def release_of(agency, *items, **options):
    return agency["outsider"].releases.get(agency.published(*items, **options))


def test_under_no_regime_it_states_each_action_from_the_book(agency, clock):
    book = agency.book
    bond(book)
    for name in ("watched", "gone"):
        rated(book, name)
    book.actions.outlook("bank", "stable", **WHY)
    watch = {"direction": "negative", "decision_by": "2026-04-20", "rationale": "A merger."}
    clock.set("2026-03-04T10:00")

    release = release_of(
        agency,
        revise(outlook="negative"),
        revise("bond", "BB(RU)", deviation="Its covenants are weak."),
        {"rating": "watched", "action": "watch", **watch},
        {"rating": "gone", "action": "withdraw", "reason": "contract_ended", **WHY},
        {"action": "assign", "subject": issue(book, "new"), "grade": "eBBB(RU)", **WHY},
        disclosure={},
    )

    assert [action.summary for action in release.actions] == [
        "Downgraded to BBB(RU) from A(RU); outlook negative, from stable.",
        "Downgraded to BB(RU) from A(RU).",
        "Remains A(RU); on negative watch.",
        "Withdrawn at A(RU) (reason: contract ended).",
        "Assigned eBBB(RU).",
    ]
    assert release.title == f"Invented bank: {release.actions[0].summary[:-1]}, with 4 more actions"
    bank, old_bond, watched, _, new = release.actions
    assert (bank.first_released, bank.last_updated) == (date(2026, 1, 5), date(2026, 3, 2))
    assert (bank.outlook_horizon, bank.new_instrument) == ("12 months", None)
    assert (old_bond.new_instrument, new.new_instrument, new.first_rating) == (False, True, True)
    assert (watched.watch_reason, watched.decision_by) == ("A merger.", date(2026, 4, 20))
    assert (release.form, release.attestation) == ((), None)
    page = release_page(release)
    for text in ("Its covenants are weak.", "ACRA: issues", "Adequate", "not a recommendation"):
        assert text in page
    assert "ESMA" not in page


def test_every_built_in_grade_has_a_meaning():
    policy = PolicyTerms()
    for scale in (*BUILT_IN_SCALES.values(), *SHORT_TERM_SCALES.values()):
        assert all(meaning_of(grade, scale, policy) for grade in scale.all_grades)
    assert meaning_of("Baa2", BUILT_IN_SCALES["moodys"], policy).startswith("Adequate")
    assert meaning_of("B", SHORT_TERM_SCALES["sp-short"], policy).startswith("It is grade 5 of")


def test_a_submission_is_told_all_that_its_regimes_lack(agency):
    rated(agency.book, "firm", solicited=False, issuer_paid=False)
    agency.book.users.change("chair", title="")
    agency.policy(regimes=["eu", "us"])
    why = {"exception": "None fits."}
    id = agency.draft(revise(**why), revise("firm", **why), disclosure={"sources": " "})

    with refused(agency.book, "disclosure") as refusal:
        agency.submit(id)

    assert refusal.value.problem.removesuffix(".").partition(": ")[2].split("; ") == [
        *(f"disclosure.{key}" for key in (*DISCLOSURE, "participation", "access")),
        "`solicited` in the action on bank.acra-national",
        "the job title of chair, which an admin sets",
    ]


@pytest.mark.parametrize(("paid", "warned"), [({}, 1), ({"issuer_paid": False}, 0)])
def test_under_us_a_submission_that_does_not_say_who_paid_is_warned(agency, paid, warned):
    agency.policy(regimes=["us"])
    id = agency.draft(revise(exception="None fits.", **paid), disclosure=DISCLOSURE)

    warnings = agency.submit(id).warnings

    assert sum("`issuer_paid` in the action on bank" in each for each in warnings) == warned


def test_under_eu_it_adds_people_sources_defaults_and_what_changed(agency):
    agency.policy(regimes=["eu"])
    first = release_of(agency)
    poor = DISCLOSURE | {"information_quality": "Limited."}
    second = release_of(agency, revise(grade="BB(RU)", **REGULATED), disclosure=poor)

    assert (first.lead.title, first.chair.title) == ("Title of lead", "Title of chair")
    assert sections(first).items() >= DISCLOSURE.items()
    assert "ESMA" in sections(first)["default_rates"]
    assert "failure to pay" in sections(first)["default_definition"]
    assert sections(second)["information_quality"] == (
        "Limited. This assessment has changed since the release on Invented bank of 2026-03-02, "
        f"which said: {DISCLOSURE['information_quality']}"
    )


@pytest.mark.parametrize(("grade", "said"), [("BBB(RU)", "not amended"), ("A-(RU)", "amended")])
def test_it_says_whether_it_was_amended_after_the_entity_saw_it(agency, grade, said):
    agency.policy(regimes=["eu"])
    id = agency.approved()
    agency.notify(id)
    agency["lead"].cases.reply(id, "bank", "appeal")
    agency["lead"].cases.edit(id, items=[revise(grade=grade, **REGULATED)])
    agency.publish(agency.cleared(agency.approve(agency.submit(id).id).id))

    assert f"and was {said} after" in sections(agency.book.releases.get(id))["entity_notice"]


@pytest.mark.parametrize(
    ("participation", "access", "colour"),
    [(True, True, "blue"), (True, False, "orange"), (False, False, "red")],
)
def test_an_unsolicited_grade_has_its_statement_and_colour(agency, participation, access, colour):
    agency.policy(regimes=["eu"])
    given = DISCLOSURE | {"participation": participation, "access": access}

    page = release_page(
        release_of(agency, revise(**REGULATED | {"solicited": False}), disclosure=given)
    )

    assert f'<span class="grade {colour}">BBB(RU), unsolicited</span>' in page
    assert ("did not take part" in page, "had no access" in page) == (not participation, not access)


@pytest.fixture
def land(agency):
    """A sovereign under raex-sovereign. Returns its inputs."""
    book = agency.book
    inputs = book.calculations.example("raex-sovereign")
    grade = book.calculations.calculate("raex-sovereign", inputs).indicated
    options = {"methodology": "raex-sovereign", "inputs": inputs, "outlook": "stable"}
    book.actions.assign(entity(book, "land", "sovereign"), grade, solicited=True, **options, **WHY)
    return inputs


def test_a_sovereigns_release_has_its_report_and_its_changed_inputs(agency, clock, land):
    agency.policy(regimes=["eu"], outlook_horizon="two years")
    land["economy"]["unemployment_pct"] = 7.7
    source = {"economy.unemployment_pct": {"source": "The statistics office", "date": "2026-02"}}
    item = {"rating": "land", "action": "affirm", "inputs": land, "sources": source, **WHY}
    id = agency.cleared(agency.approved(item, disclosure=SOVEREIGN_DISCLOSURE))
    drafted = agency["lead"].cases.draft_disclosure(id)
    clock.set("2026-03-02T22:00")
    agency.publish(id, calendar_deviation="It could not wait.")

    release = agency.book.releases.get(id)
    [change] = release.actions[0].changed_inputs
    assert (change.path, change.before, change.after) == ("economy.unemployment_pct", "7.6", "7.7")
    assert change.weight.startswith("Unemployment, ")
    assert release.actions[0].outlook_horizon == "12 months"
    page = release_page(release)
    for text in (change.weight, "Debt rose faster", "All agreed.", "It could not wait."):
        assert text in page
    assert drafted.sources == "The statistics office (2026-02)."
    assert "The best case is" in drafted.sensitivity


def test_each_sovereign_input_is_weighed_with_the_group_that_it_moves(agency, land):
    def run(inputs):
        return agency.book.calculations.indicate(rating="land", inputs=inputs)

    before, checked = run(land), 0
    groups = {each.title for each in GROUPS.values()}
    for section, key, value in numbers_in(land):
        inputs = deepcopy(land)
        if isinstance(value, dict):
            inputs[section][key] = value | {max(value): float(value[max(value)]) + 1}
        else:
            inputs[section][key] = float(value) * 0.99
        after = run(inputs)
        steps = zip(before.calculation.steps, after.calculation.steps, strict=True)
        later = (new for _, new in dropwhile(lambda pair: pair[0] == pair[1], steps))
        group = next((step for step in later if step.name in groups), None)
        [change] = changed_inputs(before, after)
        assert change.weight == (group and f"{group.name}, {group.inputs['weight']}"), change.path
        checked += group is not None
    assert checked > 40


def numbers_in(inputs):
    """The measured ones of the groups. An analyst's score takes only a few values."""
    for section, values in inputs.items():
        for key, value in values.items() if isinstance(values, dict) else ():
            is_number = isinstance(value, dict) or str(value)[-1].isdigit()
            if is_number and not key.endswith(("_score", "_severity")) and key not in FOR_FACTORS:
                yield section, key, value


def test_under_us_it_has_the_numbered_form_and_the_chairs_attestation(agency):
    rated(agency.book, "firm")
    agency.policy(regimes=["us"], texts={"limitations": "Credit risk alone."})
    unpaid = revise("firm", **REGULATED | {"issuer_paid": False})
    id = agency.in_committee(revise(**REGULATED), unpaid)
    agency.vote(id)
    with refused(agency.book, "disclosure"):
        agency["chair"].cases.close(id, minutes="What was said.")
    agency["chair"].cases.close(id, minutes="What was said.", attest=True)
    agency.publish(id)

    release = agency.book.releases.get(id)
    assert [(item.number, item.key) for item in release.form] == [
        *((n, f"(a)(1)(ii)({letter})") for n, letter in enumerate("ABCDEFGHIJKLMN", 1)),
        (15, "(a)(2)"),
    ]
    assert release.form[3].paragraphs == ("Credit risk alone.",)
    paid, not_paid = release.form[9].paragraphs
    assert paid.startswith("Invented bank: The agency was paid")
    assert not_paid == "Invented firm: The agency was not paid to determine this rating."
    assert release.attestation.by.name == "chair"
    assert release.attestation.text in release_page(release)


def test_another_payer_and_a_conflict_to_disclose_are_printed(agency):
    agency.policy(regimes=["us"])
    conflict = {"disclose_only": True, "disclosure": "A shareholder owns 6% of it."}
    agency["compliance"].independence.conflicts.declare("bank", "holding", **conflict)
    given = DISCLOSURE | {"paid_by": "An investor", "other_services": True}

    release = release_of(agency, revise(**REGULATED | {"issuer_paid": False}), disclosure=given)

    paid, disclosed = release.form[9].paragraphs
    assert "An investor. That person also paid it for other services" in paid
    assert disclosed == sections(release)["conflicts"] == conflict["disclosure"]


def test_it_is_frozen_and_a_correction_only_adds_a_notice(agency, clock):
    book = agency.book
    release = release_of(agency)
    clock.set("2026-03-03T10:00")
    book.subjects.correct("bank", reason="Renamed.", name="New name")
    book.users.change("lead", title="Promoted")
    agency.policy(regimes=["eu"], texts={"opinion": "Reworded."})
    book.record.correct("bank", event=1, reason="Not of the case.", changes={"sca": "a"})
    assert book.releases.get(release.id) == release

    book.record.correct("bank", event=2, reason="A slip.", changes={"grade": "BBB+(RU)"})
    book.record.correct("bank", event=4, reason="It was right.")
    book.record.correct("bank", event=2, reason="The wrong bank.")

    now = book.releases.get(release.id)
    assert now.model_copy(update={"notices": ()}) == release
    assert [notice.text.removeprefix("The action on New name ") for notice in now.notices] == [
        "was corrected. Dated 2026-03-02, it reads: Downgraded to BBB+(RU) from A(RU).",
        "stands again. Dated 2026-03-02, it reads: Downgraded to BBB(RU) from A(RU).",
        "was voided.",
    ]
    assert "Reason: A slip." in release_page(now)


def test_it_tells_nothing_of_a_ratings_days_as_an_estimate(agency, clock):
    rated(agency.book, "firm", grade="CCC(RU)", estimate=True)
    agency.book.actions.withdraw("firm", "other", **WHY)
    clock.set("2026-03-04T10:00")

    release = release_of(agency, {"action": "assign", "subject": "firm", "grade": "A(RU)", **WHY})

    assert (release.actions[0].first_released, release.actions[0].first_rating) == (
        date(2026, 3, 4),
        True,
    )
    assert "CCC" not in release.model_dump_json()


@pytest.mark.parametrize(("action", "said"), [("assign", ""), ("affirm", " or earlier")])
def test_an_imported_history_may_begin_after_the_first_release(agency, tmp_path, action, said):
    file = tmp_path / "history.csv"
    file.write_text(f"subject,date,grade,action\nfirm,2020-01-15,A(RU),{action}")
    agency.book.imports.load(open_history(file))

    page = release_page(release_of(agency, revise("firm")))

    assert f"<dt>First released</dt><dd>2020-01-15{said}</dd>" in page


def test_one_entitys_preview_holds_nothing_of_another(agency):
    rated(agency.book, "firm")
    agency.policy(regimes=["eu", "us"])
    items = revise(**REGULATED), revise("firm", **REGULATED)
    id = agency.draft(*items, disclosure=DISCLOSURE | {"sources": "The firm's accounts."})

    whole, own = (agency["lead"].releases.preview(id, entity=each) for each in (None, "bank"))

    assert (len(whole.actions), whole.published_at) == (2, None)
    assert "firm" not in own.model_dump_json()
    assert "inside information" in release_page(own)


def test_users_text_stays_text_on_the_page(agency):
    markup = "<script>alert(1)</script>"
    id = agency.draft(revise(rationale=markup), disclosure={"sources": markup, "headline": markup})

    page = release_page(agency["lead"].releases.preview(id))

    assert "<script" not in page
    assert page.count("&lt;script&gt;") == 4


def test_a_bond_with_no_isin_is_told_from_its_namesakes_by_its_id(agency):
    agency.policy(regimes=["us"])
    agency.book.subjects.register_issue("626717AA0", name="BONDS", issuer="bank")
    item = {"action": "assign", "subject": "626717AA0", "grade": "A(RU)", **WHY, **REGULATED}

    page = release_page(agency["lead"].releases.preview(agency.draft(item)))

    assert "Identifier" in page
    assert "BONDS (626717AA0), an issue of" in page


def test_a_webhook_hears_nothing_of_the_case_and_then_gets_its_release(agency):
    book = agency.book
    with Receiver() as receiver:
        book.notifications.webhooks.add("site", receiver.url)
        id = agency.approved()
        book.notifications.deliver()
        assert receiver.messages == []
        agency.publish(id)
        book.record.correct("bank", event=2, reason="A slip.")
        book.notifications.deliver()

    assert receiver.types == [
        "rating.revised",
        "release.published",
        "rating.corrected",
        "release.corrected",
    ]
    sent = book.releases.get(id).model_dump(mode="json", exclude={"case", "notices"})
    assert receiver.messages[1]["data"]["release"] == sent
    assert receiver.messages[3]["data"]["notice"]["release"] == id


def test_releases_are_listed_newest_first(agency_on_both, clock):
    agency = agency_on_both
    rated(agency.book, "firm")
    opened_first = agency.approved(revise("firm"))
    older = agency.published()
    clock.set("2026-03-02T11:00")
    agency.publish(opened_first)

    releases = agency["outsider"].releases
    page = releases.list(limit=1)
    assert [each.id for each in page.items] == [opened_first]
    assert [each.id for each in releases.list(cursor=page.next).items] == [older]
    assert [each.id for each in releases.list(rating="bank").items] == [older]
