import pytest

from tests.calculations.downloads import wdi, weo
from tests.given import bond, rated
from tests.http.service import Service, ok, problem

SOVEREIGN = "/api/calculations/raex-sovereign"
PREFILL = f"{SOVEREIGN}/prefill?country=KAZ&year=2025"


@pytest.fixture
def analyst(book):
    with Service(book) as service:
        yield service.analyst


def test_prefill_takes_a_form_of_files_or_one_file_as_the_body(analyst):
    files = [("files", weo()), ("files", wdi("FI.RES.TOTL.MO", ["4"] * 6, name="../../up.csv"))]

    found = ok(analyst.post(PREFILL, files=files))
    alone = ok(analyst.post(f"{PREFILL}&name=weo.xls", content=weo()[1]))

    assert found["inputs"]["currency"] == {"reserves_in_import_months": 4}
    assert found["sources"]["currency.reserves_in_import_months"]["note"].endswith("from up.csv.")
    assert alone["inputs"]["economy"] == found["inputs"]["economy"]


def test_prefill_says_what_is_wrong(analyst):
    problem(analyst.post(PREFILL, content=b"nothing"), 422)
    problem(
        analyst.post(PREFILL, content=b"x", headers={"content-type": "multipart/form-data"}), 422
    )
    problem(analyst.post(f"{SOVEREIGN}/prefill?country=KAZ", content=weo()[1]), 422)
    problem(analyst.post(PREFILL.replace("KAZ", "FRA"), content=weo()[1]), 404)


def test_a_workbook_goes_out_and_comes_back_for_a_trial_run(analyst):
    inputs = ok(analyst.get(f"{SOVEREIGN}/example"))
    del inputs["economy"]["unemployment_pct"]

    workbook = analyst.post(f"{SOVEREIGN}/workbook", json={"inputs": inputs})
    back = ok(analyst.post(f"{SOVEREIGN}/inputs", content=workbook.content))

    assert back["inputs"] == inputs
    trial = ok(analyst.post(f"{SOVEREIGN}/trial", json=back["inputs"]))
    assert (trial["best"], trial["worst"], len(trial["gaps"])) == ("BBB", "BB+", 1)


def test_peers(book, analyst):
    rated(book)
    bond(book, "one")
    bond(book, "two")

    found = ok(analyst.get("/api/peers?rating=two&rating=one"))

    assert [peer["rating"]["subject"] for peer in found["peers"]] == ["two", "one"]
    assert len(ok(analyst.get("/api/peers?methodology=acra-issue"))["peers"]) == 2
    problem(analyst.get("/api/peers"), 422)
