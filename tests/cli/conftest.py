import pytest

from tests.cli.terminal import Terminal


@pytest.fixture
def db(file_db):
    return file_db


@pytest.fixture
def cli(db, clock, monkeypatch):
    monkeypatch.delenv("COLUMNS", raising=False)
    return Terminal(db, clock)


@pytest.fixture
def bank(cli):
    """A bank rated A(RU) today, and a bond of its that has no rating yet."""
    cli.text("entity register northbank --name 'North Bank' --kind bank")
    cli.text("issue register bond --name 'North Bank 2030' --issuer northbank")
    cli.text("assign northbank 'A(RU)' --outlook stable --sca a --rationale Sound.")


@pytest.fixture
def write(tmp_path):
    def written(name, text, encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding=encoding)
        return tmp_path / name

    return written


@pytest.fixture
def bond(cli, bank, write):
    """The bond is rated under acra-issue, and so rests on the bank."""
    inputs = write("bond.yaml", "instrument: {class: senior_unsecured}")
    cli.text("assign bond 'A(RU)' --methodology acra-issue --rationale Senior. --inputs", inputs)
