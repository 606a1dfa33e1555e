"""Administration and the registers, used in the console as a person would."""

import pytest

from tests.console.reader import Console
from tests.given import WHY, rated

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def db(file_db):
    return file_db


@pytest.fixture
def console(book):
    with Console(book) as running:
        yield running


def test_an_admin_adds_a_user_changes_them_and_ends_their_token_and_their_access(book, console):
    admin, name = console.user("admin"), f"desk/2 & {MARKUP}"
    form = admin.open("/admin").follow("Users").follow("Add a user")
    assert form.press("Add", name=name).beside("roles")
    ticks = {"roles.analyst": "yes", "roles.compliance": "yes"}
    page = form.press("Add", ticks, name=name, title="Director", form="again")
    assert page.all("//h1") == [name]

    shown = page.follow("Issue a token").press("Issue", expires="2026-12-31")
    (token,) = shown.all("//*[@id='secret']")
    assert book.users.identify(token).roles == ("analyst", "compliance")
    page = shown.follow("Done").follow("Change").press("Change", {"roles.compliance": ""}, title="")
    assert token not in page.response.text
    assert (book.users.get(name).roles, book.users.get(name).title) == (["analyst"], None)

    page = page.follow("Link to single sign-on").press(
        "Link", issuer="https://a.example", subject="s"
    )
    assert "s at https://a.example" in page.text
    page = page.follow("Unlink").press("Unlink").follow("Revoke").press("Revoke")
    assert (book.users.get(name).identity, book.users.get(name).tokens) == (None, [])
    assert "revoked" in page.follow("Revoke the user").press("Revoke").text

    own = admin.open("/admin/users").follow("admin-9").follow("Revoke the user")
    assert "last-admin" in own.press("Revoke").alert
    grants = console.user("compliance").open("/admin").follow("Grants")
    assert f"admin-9{name} token" in grants.text
    assert "analyst, compliance" in grants.follow("CSV").response.text


def test_compliance_changes_the_policy_and_a_stale_form_undoes_nothing(book, console):
    page = console.user("compliance").open("/admin")
    stale, form = page.follow("Change the policy"), page.follow("Change the policy")
    assert form.press("Record", quorum="1", reason="Why.").beside("quorum")
    page = form.press("Record", {"regimes.eu": "yes"}, quorum="4", reason="Why.", form="again")
    assert book.policy.history().items[0].changes == {"quorum": (3, 4), "regimes": ([], ["eu"])}
    assert "direct actions escape" in page.text
    assert "was changed after" in stale.press("Record", reason="Late.").alert

    page = page.follow("Change the policy").press("Record", {"regimes.eu": ""}, reason="Left.")
    assert (book.policy.get().regimes, book.policy.get().quorum) == ((), 4)
    key = next(iter(book.policy.texts()))
    for text, kept in (("Our words.", {key: "Our words."}), ("", {})):
        form = page.follow("Change the standing texts")
        page = form.press("Record", {f"texts.{key}": text}, reason="Clearer.")
        assert book.policy.get().texts == kept
    assert "Change the policy" not in console.user("analyst").open("/admin").text


def test_an_admin_keeps_webhooks_and_adds_a_scale(book, console):
    admin, webhooks = console.user("admin"), book.notifications.webhooks
    form = admin.open("/admin/webhooks").follow("Add a webhook")
    first = form.press("Add", name="risk", url="https://risk.example/in")  # nothing is delivered
    second = first.follow("Done").follow("Replace the secret: risk").press("Replace")
    secrets = {each.all("//*[@id='secret']")[0] for each in (first, second)}
    assert [each[:6] for each in secrets] == ["whsec_"] * 2
    page = second.follow("Done").follow("Pause: risk").press("Pause")
    assert webhooks.list().items[0].paused
    page = page.follow("Resume: risk").press("Resume").follow("Remove: risk").press("Remove")
    assert webhooks.list().items == []

    form = page.follow("Scales").follow("Add a scale")
    page = form.press("Add", id="own", name="Own", grades="S1\r\n S2 \r\n\r\n", default_grades="SD")
    assert book.agency.scales().items[-1].grades == ["S1", "S2"]
    assert "S1, S2" in page.text


def test_an_analyst_declares_and_compliance_settles_it_from_today(book, console):
    analyst, compliance = console.user("analyst"), console.user("compliance")
    rated(book.acting_as("analyst-9", "analyst"))
    form = analyst.open("/independence").follow("Declare a conflict")
    page = form.press("Record", entity="Invented bank", kind="holding", note=MARKUP)
    assert MARKUP in page.text
    assert "Record the finding" not in page.text
    assert console.user("admin").open(page.path).status == 404

    page = compliance.open("/").follow("Open: Invented bank").follow("Record the finding")
    page = page.press("Record", outcome="review", reason="Held then.", disclosure="Told.")
    assert "1 action awaited" in page.text
    page = page.follow("Set the last day").press("Record", until="2026-06-30", reason="Sold.")
    assert "bank.acra-national: review" in page.follow("Conflicts").follow("CSV").response.text

    form = compliance.open("/independence/declare")
    form.press("Record", entity="bank", kind="board", disclose_only="yes")
    assert book.independence.conflicts.list().items[0].user is None


def test_compliance_records_earlier_service_and_a_departure(book, console):
    book.policy.set(reason="Registered.", regimes=["eu"])
    book.users.add("analyst-1", role="analyst")
    rated(book)
    compliance = console.user("compliance")
    form = (
        compliance.open("/independence").follow("Earlier service").follow("Record earlier service")
    )
    service = form.press("Record", user="analyst-1", entity="bank", role="lead", since="2022-07-01")
    report = compliance.open("/").follow("Open: Invented bank")
    assert report.all("//tbody/tr/td")[3:] == ["4.0", "2022-07-01", "", "2026-06-15", "2026-07-01"]
    assert "2026-07-01" in report.follow("CSV").response.text

    form = report.follow("Departures").follow("Record a departure")
    page = form.press("Record", {"entities.0": "bank"}, user="analyst-1", left_on="2026-06-15")
    page = page.follow("Record the finding").press("Record", influenced="no", reason="Sound.")
    assert "It stands." in page.text
    assert "settled" in page.follow("Departures").text
    voiding = service.follow("Void")
    assert "analyst-1 as lead for Invented bank, 2022-07-01 to 2026-06-15" in voiding.text
    assert "void Wrong." in voiding.press("Record", reason="Wrong.").text


def test_a_departure_and_its_findings_name_entities_and_ratings(book, console):
    book.policy.set(reason="Registered.", regimes=["eu"])
    book.users.add("analyst-1", role="analyst")
    leaver = book.acting_as("analyst-1", "analyst")
    rated(leaver)
    book.subjects.register_issue("notes", name="SR NOTES", issuer="bank")
    leaver.actions.assign("notes", "A(RU)", **WHY)
    book.independence.departures.record("analyst-1", left_on=book.today(), entities=["bank"])
    listed = console.user("compliance").open("/independence/departures")
    assert "Invented bank" in listed.all("//td")
    page = listed.follow("analyst-1")
    assert "Invented bank" in page.all("//dd")
    assert page.follow("Record the finding").all("//select[@name='rating']/option") == [
        "Invented bank (acra-national)",
        "SR NOTES of Invented bank (notes, acra-national)",
    ]


@pytest.mark.parametrize("register", ["", "/rotation", "/involvements", "/departures"])
def test_a_register_is_filtered_by_an_entitys_name(book, console, register):
    book.users.add("analyst-1", role="analyst")
    for id in ("bank", "rival"):
        rated(book, id)
        book.independence.conflicts.declare(id, "holding", user="analyst-1")
        book.independence.involvements.record("analyst-1", id, "lead", since="2024-01-01")
        book.independence.departures.record("analyst-1", left_on=book.today(), entities=[id])
    rated(book, "clean")
    compliance, address = console.user("compliance"), f"/independence{register}?entity="

    for typed in ("invented rival", "rival", "Invented rival (rival)"):
        (row,) = compliance.open(address + typed).all("//tbody/tr")
        assert "Invented rival" in row
    assert "Nothing matches." in compliance.open(f"{address}Invented clean").text
    partial = compliance.open(f"{address}Invented")
    assert "Did you mean Invented bank (bank)" in partial.alert
    assert not partial.all("//section")


def test_the_policy_spells_its_regimes_in_capitals(book, console):
    book.policy.set(reason="Registered.", regimes=["eu", "us"])
    page = console.user("compliance").open("/admin")
    assert "EU, US" in page.all("//td")
    assert "Regimes: none to EU, US" in page.text
