import io
import json
import re
import sys
from pathlib import Path

import pytest

from tests.calculations.downloads import weo
from tests.clock import day

CALCULATORS = ["acra-issue", "acra-ifi", "raex-sovereign", "raex-corporate"]
PAGES = sorted((Path(__file__).parents[2] / "docs" / "methodologies").glob("*.md"))
PAGES = [page for page in PAGES if page.name != "inputs.md"]  # its commands need downloads


def keys_in(schema):
    models = [schema, *schema.get("$defs", {}).values()]
    return {key for model in models for key in model.get("properties", ())}


@pytest.mark.parametrize("methodology", CALCULATORS)
def test_a_template_runs_unchanged_as_its_example_does_and_needs_no_book(cli, write, methodology):
    template = write("t.yaml", cli.text("template", methodology))
    example = write("e.json", json.dumps(cli.json("template", methodology)))
    assert cli.json("calc", methodology, template) == cli.json("calc", methodology, example)
    assert not Path(cli.db).exists()


@pytest.mark.parametrize("methodology", CALCULATORS)
def test_a_template_shows_every_input_of_the_schema(cli, methodology):
    shown = re.findall(r"(?m)^[ #]*(\w+):", cli.text("template", methodology))
    assert keys_in(json.loads(cli.text("schema", methodology))) <= set(shown)


def test_an_optional_section_works_once_it_is_uncommented_and_filled_in(cli, write):
    before, rest = cli.text("template acra-issue").split("# guarantor:")
    section, after = rest.split("\n\n", 1)
    section = section.replace("\n# ", "\n").replace("  rating:", "  rating: AAA(RU)")
    section = section.replace("kind:", "kind: government").replace("covers_pct:", "covers_pct: 100")
    file = write("t.yaml", f"{before}guarantor:{section}\n{after}")
    assert cli.json("calc acra-issue", file)["indicated"] == "AAA(RU)"


def test_the_scorecard_shows_the_grade_the_range_the_warnings_and_every_step(cli, write):
    file = write("t.yaml", cli.text("template acra-ifi"))
    result, shown = cli.json("calc acra-ifi", file), cli.text("calc acra-ifi", file)
    assert max(map(len, shown.splitlines())) <= 80
    shown = " ".join(shown.split())
    assert f"Indicated: {result['indicated']} Range: {result['best']} to {result['worst']}" in shown
    assert result["warnings"]
    assert all(warning in shown for warning in result["warnings"])
    assert all(step["name"] in shown and step["source"] in shown for step in result["steps"])
    assert "capital_adequacy_pct: 21.9512..." in shown


def test_inputs_can_come_from_standard_input(cli, monkeypatch):
    given = b"{issuer: {sector: bank, rating: A(RU)}, instrument: {class: senior_unsecured}}"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(given)))
    assert cli.json("calc acra-issue -")["indicated"] == "A(RU)"


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("isuer: {}", "Did you mean issuer"),
        ("a: [", "not valid YAML"),
        ("[1]", "must be a mapping"),
        (None, "missing.yaml"),
    ],
)
def test_bad_or_missing_inputs_exit_1(cli, write, tmp_path, text, told):
    file = write("t.yaml", text) if text else tmp_path / "missing.yaml"
    result = cli.run("calc acra-issue --json", file)
    assert (result.status, told in result.err) == (1, True)
    assert json.loads(result.out)["status"] in (404, 422)


def test_indicate_fills_in_the_books_grades_and_records_nothing(cli, bank, write):
    inputs, before = (
        write("i.yaml", "instrument: {class: senior_unsecured}"),
        cli.text("checkpoint"),
    )
    basis = cli.json("indicate --subject bond --methodology acra-issue --inputs", inputs)
    assert basis["calculation"]["indicated"] == "A(RU)"
    assert "no methodology" in cli.text("indicate northbank")
    assert cli.text("checkpoint") == before


def test_the_sensitivity_of_a_rating_is_that_of_its_stored_inputs(cli, write):
    file = write("t.yaml", cli.text("template acra-ifi"))
    cli.text("entity register ifi --name IFI --kind ifi")
    cli.text("assign ifi BBB --methodology acra-ifi --rationale R --inputs", file)
    found, shown = cli.json("sensitivity acra-ifi", file), cli.text("sensitivity --rating ifi")
    changes = [*found["up"]["changes"], *found["down"]["changes"]]
    assert changes
    rows = [line.split() for line in shown.splitlines()]
    assert all([*change.values()] in rows for change in changes)
    assert cli.run(f"sensitivity --rating ifi --as-of {day(-1)}").status == 1


def test_sensitivity_names_the_inputs_that_it_left_untried(cli, write, monkeypatch):
    monkeypatch.setattr("ratingbook.domain.methodologies.sensitivity._MOST_WORK", 1)
    file = write("t.yaml", cli.text("template acra-ifi"))
    assert "capital.assets" in cli.text("sensitivity acra-ifi", file).partition("Untried")[2]


def test_a_rating_without_stored_inputs_has_no_sensitivity(cli, bank):
    assert "no stored inputs" in cli.run("sensitivity --rating northbank").err


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_commands_on_a_methodologys_page_run(cli, tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    lines = re.findall(r"(?m)^ratingbook (.*)", page.read_text().replace("\\\n", ""))
    assert lines
    for line in lines:
        command, _, file = line.partition(" > ")
        out = cli.text(command)
        if file:
            Path(file).write_text(out)


def test_from_downloads_through_a_workbook_to_a_trial_run(cli, tmp_path):
    download, workbook = tmp_path / "weo.xls", tmp_path / "inputs.xlsx"
    download.write_bytes(weo()[1])
    prefill = ("prefill raex-sovereign --country KAZ --year 2025", download)

    found = cli.json(*prefill, "--workbook", workbook)

    assert found["inputs"]["economy"]["unemployment_pct"] == 0.75
    assert found["sources"]["economy.unemployment_pct"]["date"] == "2026-04"
    (tmp_path / "found.json").write_text(json.dumps(found))
    trial = cli.json("trial raex-sovereign", workbook)
    assert trial == cli.json("trial raex-sovereign", tmp_path / "found.json")
    assert {gap["path"] for gap in trial["gaps"]} <= set(found["missing"])
    assert "IMF, World Economic Outlook, 2026-04" in cli.text(*prefill)
    assert not Path(cli.db).exists()


def test_a_workbook_backs_a_decision_with_its_sources_and_is_never_overwritten(cli, write):
    inputs = cli.json("template raex-sovereign")
    sources = {"economy.unemployment_pct": {"source": "Labour survey", "date": "2026-01-15"}}
    file = write("inputs.json", json.dumps({"inputs": inputs, "sources": sources}))
    workbook = file.with_suffix(".xlsx")
    cli.text("workbook raex-sovereign", workbook, "--inputs", file)
    cli.text("entity register north --name North --kind sovereign")

    cli.text("assign north BBB- --methodology raex-sovereign --rationale Sound. --inputs", workbook)

    assert "Labour survey, 2026-01-15" in cli.text("explain north")
    assert "Labour survey, 2026-01-15" in cli.text("calc raex-sovereign", workbook)
    assert re.search(r"economy.unemployment_pct +7.6", cli.text("peers north"))
    before = workbook.read_bytes()
    assert "already exists" in cli.run("workbook raex-sovereign", workbook).err
    assert workbook.read_bytes() == before
