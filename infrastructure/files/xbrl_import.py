"""Reads a 17g-7(b) XBRL instance as a stream, one row for each rating detail."""

import re
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from operator import itemgetter
from typing import NoReturn
from xml.parsers import expat

from ratingbook.application.importing.reading import ReadingLog
from ratingbook.application.importing.rows import HistoryRow, RejectedRow
from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.imports import Finding, TableReading
from ratingbook.infrastructure.files import limits
from ratingbook.infrastructure.files.cells import Unreadable, clean
from ratingbook.infrastructure.files.containers import File
from ratingbook.infrastructure.files.dates import DateHabits
from ratingbook.infrastructure.files.decoding import decoded_chunks, find_encoding
from ratingbook.infrastructure.files.layouts import sec_notes
from ratingbook.infrastructure.files.layouts.layout import Columns
from ratingbook.infrastructure.files.layouts.sec import ELEMENTS, SEC
from ratingbook.infrastructure.files.tables import Line
from ratingbook.infrastructure.files.xbrl_notes import CHECKED, TARGET, Notes

NO_CURRENCY = "XXX"  # ISO 4217

_INDEXES = {field: index for index, field in enumerate(ELEMENTS)}
_POSITIONS = {element: index for index, element in enumerate(ELEMENTS.values())}
_COLUMNS = {"subject": "OI"} | {field: name for field, name in ELEMENTS.items() if name.isupper()}
_checked = itemgetter(*(_POSITIONS[element] for element in CHECKED))
_RATING_DETAILS = {"ORD", "INRD"}
_CREATED_ON = "FCD"  # the one element of the schema that a history has no use for
_CONTAINERS = {"ROCRA", "OD", "ISD", "IND", *_RATING_DETAILS}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w-]+)""", re.IGNORECASE)

# The schema's dates are year-first, so there is no order to settle and no need to look ahead.
_read = SEC.reader(Columns("", None, _INDEXES, lambda: iter(()), DateHabits(), {}))
_EDITED = (
    "Correct it there, or download it again. A file holds one instance, and & is written &amp;."
)


def row_from_elements(elements: dict[str, str]) -> HistoryRow:
    """What an import makes of one rating detail's elements and those around it."""
    return _read(0, [elements.get(element, "") for element in _POSITIONS] + [""])


def instance_rows(
    file: File, chosen: str | None, log: ReadingLog
) -> Iterator[HistoryRow | RejectedRow]:
    with file.open() as stream:
        declared = _DECLARED.match(stream.read(200))
    chosen = chosen or (declared[1].decode() if declared else None)
    encoding = find_encoding(file.open, file.place, chosen)
    if encoding.doubt:
        log.findings.append(Finding("guessed_encoding", 1, encoding.doubt, member=file.member))
    body = partial(_lines, file, encoding.name)
    read = SEC.reader(Columns(file.place, file.member, _INDEXES, body, DateHabits(), {}))
    unknown: dict[str, int] = {}
    with closing(Notes(file.place)) as notes:
        for number, (line, cells) in enumerate(body(notes.add, unknown), 1):
            note = notes.take(number, "".join(_checked(cells)))
            try:
                row = read(line, cells)
                yield sec_notes.apply(note, row) if note else row
            except Unreadable as error:
                agency = clean(cells[_INDEXES["agency"]]) or None
                yield RejectedRow(line, agency, str(error), file.member)
        notes.require_all_taken()
    for name, line in unknown.items():
        if name != _CREATED_ON:
            message = f"The element {name} is not in the SEC's schema, and was not read."
            log.findings.append(Finding("ignored_column", line, message, member=file.member))
    log.add_table(
        TableReading(
            member=file.member,
            layout="XBRL instance",
            columns=_COLUMNS,
            ignored=sorted(unknown),
            encoding=encoding.name,
            encoding_sample=encoding.sample,
            date_order="ymd",
        )
    )


def _lines(
    file: File,
    encoding: str,
    add_note: Callable[[str], None] | None = None,
    unknown: dict[str, int] | None = None,
) -> Iterator[Line]:
    instance = _Instance(file.place, add_note, {} if unknown is None else unknown)
    with file.open() as stream:
        for index, text in enumerate(decoded_chunks(stream, encoding, file.place)):
            yield from instance.feed(text if index else text.lstrip())
    yield from instance.feed("", is_last=True)


class _Instance:
    """Flattens nested elements: each container inherits the cells of the one around it.

    The names of other elements inside them are put in `unknown`, each with its first line.
    """

    def __init__(
        self, place: str, add_note: Callable[[str], None] | None, unknown: dict[str, int]
    ) -> None:
        self._place, self._add_note, self._unknown = place, add_note, unknown
        self._open: list[Line] = [(0, [""] * (len(_POSITIONS) + 1))]
        self._done: list[Line] = []
        self._text: list[str] = []
        self._path = [""]  # the names of the open elements
        self._has_ratings = False
        self._fed_since_tag = 0
        self._unit = ""
        self._currencies: dict[str, str] = {}
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text.append
        parser.ProcessingInstructionHandler = self._instruction
        parser.StartDoctypeDeclHandler = self._refuse_doctype

    def feed(self, text: str, is_last: bool = False) -> list[Line]:
        """The rating details that end in this piece of the file."""
        if self._fed_since_tag > limits.LINE_BYTES:
            self._refuse_size(f"an element is longer than {limits.size(limits.LINE_BYTES)}")
        self._fed_since_tag += len(text)
        try:
            self._parser.Parse(text.encode(), is_last)
        except expat.ExpatError as error:
            where = f"{self._place}, line {error.lineno}, column {error.offset + 1},"
            problem = f"{where} is not well-formed XML: {expat.ErrorString(error.code)}."
            remedy = "It may be cut short. Download it again." if is_last else _EDITED
            raise InvalidInput(problem, remedy) from None
        if is_last and not self._has_ratings:
            raise InvalidInput(
                f"{self._place} is not a Rule 17g-7(b) XBRL instance: it has no ROCRA element.",
                "If it is a table, save it as XLSX or CSV.",
            )
        done, self._done = self._done, []
        return done

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._fed_since_tag = 0
        if len(self._path) > limits.XML_DEPTH:
            self._refuse_size(f"elements are nested more than {limits.XML_DEPTH} deep")
        self._text.clear()
        self._path.append(name := name.rpartition(":")[2])
        if name == "R":
            self._require_in_rating_detail()
        elif name in _CONTAINERS:
            self._has_ratings = True
            self._open.append((self._parser.CurrentLineNumber, self._open[-1][1].copy()))
        elif name == "PV":
            currency = self._currencies.get(attributes.get("unitRef", ""), "")
            self._open[-1][1][_INDEXES["par_currency"]] = currency
        elif name == "unit":
            self._unit = attributes.get("id", "")

    def _end(self, _: str) -> None:
        name = self._path.pop()
        if name in _POSITIONS:
            self._open[-1][1][_POSITIONS[name]] = "".join(self._text)
        elif name in _CONTAINERS:
            line = self._open.pop()
            if name in _RATING_DETAILS:
                self._done.append(line)
        elif len(self._open) > 1:
            if len(self._unknown) < limits.COLUMNS:
                self._unknown.setdefault(name, self._parser.CurrentLineNumber)
        elif name == "measure":
            currency = "".join(self._text).strip().rpartition(":")[2]
            if re.fullmatch("[A-Z]{3}", currency) and currency != NO_CURRENCY:
                self._currencies[self._unit] = currency

    def _instruction(self, target: str, text: str) -> None:
        self._fed_since_tag = 0
        if target == TARGET and self._add_note:
            self._add_note(text)

    def _require_in_rating_detail(self) -> None:
        """Elsewhere a grade would be lost, and the facts beside it would pass to later rows."""
        if self._has_ratings and _RATING_DETAILS.isdisjoint(self._path):
            raise InvalidInput(
                f"{self._place}, line {self._parser.CurrentLineNumber}, has a grade in the element "
                f"{self._path[-2]}, which is no rating detail.",
                "Put it in ORD for an obligor, or INRD for an instrument, written in capitals.",
            )

    def _refuse_doctype(self, *_: object) -> NoReturn:
        raise InvalidInput(
            f"{self._place} has a DOCTYPE, which can declare entities. An XBRL instance has none.",
            "Remove the declaration, or get the instance again from the agency.",
        )

    def _refuse_size(self, problem: str) -> NoReturn:
        raise limits.exceeded(self._place, problem, "Check that it is an XBRL instance.")
