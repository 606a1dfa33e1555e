"""The importer's advice names the command line's options. The upload's form has fields instead."""

import re

from ratingbook.interfaces.console.wording import label

_FIELDS = {
    "agency": "Agency to import",
    "date-order dmy": "Date order: day, month, year",
    "date-order mdy": "Date order: month, day, year",
    "date-order ymd": "Date order: year, month, day",
    "encoding": "Encoding",
    "period-end": "Read a year, quarter or month as its last day",
    "scale": "Scale",
    "sheet": "Sheet",
}
_OPTION = re.compile(rf"(?<!\S)--({'|'.join(_FIELDS)})\b")
_COLUMNS = re.compile(r"--map \w+=COLUMN( --map \w+=COLUMN)*")


def options_as_fields(sentence: str) -> str:
    sentence = _COLUMNS.sub(_column_fields, sentence)
    return _OPTION.sub(lambda option: f"“{_FIELDS[option[1]]}”", sentence)


def _column_fields(options: re.Match[str]) -> str:
    names = re.findall(r"(\w+)=", options[0])
    if names == ["FIELD"]:
        return "the fields below"
    return " and ".join(f"“{'Date' if name == 'on' else label(name)}”" for name in names)
