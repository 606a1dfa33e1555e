import re
from pathlib import Path

import pytest

from ratingbook.domain.errors import InvalidInput
from ratingbook.interfaces.settings import PREFIX, Settings, load_settings

ROOT = Path(__file__).parents[2]


def test_the_manual_lists_every_setting_once_with_its_default():
    page = (ROOT / "docs/settings.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| `(\w+)` \| (?:`(.+?)` )?\|", page, re.MULTILINE)
    assert sorted(listed) == sorted(
        (PREFIX + name.upper(), "" if field.default is None else str(field.default))
        for name, field in Settings.model_fields.items()
    )


@pytest.mark.parametrize(
    ("given", "wrong"),
    [
        ({"TIMEZONE": "Nowhere/Land"}, "TIMEZONE"),
        ({"DIGEST_HOUR": "24"}, "DIGEST_HOUR"),
        ({"SMTP_HOST": "127.0.0.1"}, "SMTP_FROM"),
        ({"SMTP_FROM": "book@agency.example\nBcc: other@agency.example"}, "SMTP_FROM"),
        ({"SMTP_USER": "book"}, "SMTP_PASSWORD"),
        ({"SMTP_PASSWORD": "invented"}, "SMTP_PASSWORD"),
        (
            {"SMTP_USER": "book", "SMTP_PASSWORD": "invented", "SMTP_SECURITY": "none"},
            "SMTP_PASSWORD",
        ),
    ],
)
def test_a_wrong_setting_is_named_and_not_quoted(monkeypatch, given, wrong):
    for name, value in given.items():
        monkeypatch.setenv(PREFIX + name, value)
    with pytest.raises(InvalidInput) as caught:
        load_settings()
    assert [fault.path for fault in caught.value.faults] == [PREFIX + wrong]
    assert "invented" not in str(caught.value)


def test_settings_print_without_their_passwords():
    settings = Settings(
        db="postgresql://book:invented@db/book", smtp_user="book", smtp_password="invented"
    )
    assert "invented" not in f"{settings} {settings!r}"
