"""Writes rating histories as SEC Rule 17g-7(b) XBRL instances."""

import re
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager
from datetime import date
from functools import lru_cache
from html import escape
from itertools import chain, groupby
from operator import attrgetter
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO, Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from ratingbook.application.importing.rows import HistoryRow, RowSubject
from ratingbook.domain.errors import InvalidInput
from ratingbook.infrastructure.files import limits, xbrl_notes
from ratingbook.infrastructure.files.cells import Unreadable
from ratingbook.infrastructure.files.layouts import sec_notes
from ratingbook.infrastructure.files.output import atomic_folder, atomic_output
from ratingbook.infrastructure.files.xbrl_elements import (
    Elements,
    describe_rating,
    describe_subject,
    xml_safe,
)
from ratingbook.infrastructure.files.xbrl_import import NO_CURRENCY

_DECLARATION = b'<?xml version="1.0" encoding="UTF-8"?>\n'
_OPENING = """\
<xbrli:xbrl xmlns="http://xbrl.sec.gov/ratings/2015-03-31"
 xmlns:xbrli="http://www.xbrl.org/2003/instance" xmlns:link="http://www.xbrl.org/2003/linkbase"
 xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:iso4217="http://www.xbrl.org/2003/iso4217">
<link:schemaRef xlink:type="simple"
 xlink:href="http://xbrl.sec.gov/rocr/2015/ratings-2015-03-31.xsd"/>
<xbrli:context id="c">
 <xbrli:entity>
  <xbrli:identifier scheme="http://www.sec.gov/NRSRO">{agency}</xbrli:identifier>
 </xbrli:entity>
 <xbrli:period>
  <xbrli:startDate>{first}</xbrli:startDate>
  <xbrli:endDate>{last}</xbrli:endDate>
 </xbrli:period>
</xbrli:context>
"""
_UNIT = '<xbrli:unit id="{}"><xbrli:measure>{}</xbrli:measure></xbrli:unit>\n'
_PURE = "pure"
_FROM_GRADE = HistoryRow._fields.index("grade")


def write_xbrl(
    rows: Iterable[HistoryRow], target: Path, *, agency: str, created_on: date, notes: bool = True
) -> int:
    """Write `rows`, which come grouped by obligor, and return the number of instances.

    A `.xml` target gets one instance. A `.zip`, or a folder, gets one for each obligor.
    Without `notes`, what the format has no element for is left out.
    """
    if not agency.strip():
        raise InvalidInput("An XBRL export needs the agency's name.", "Give it with --agency.")
    remaining = iter(rows)
    if (first := next(remaining, None)) is None:
        problem = "There is no rating action to export, and an instance must hold at least one."
        raise InvalidInput(problem, "Import a history or assign a rating first.")
    rows = chain([first], remaining)
    writer = _Writer(xml_safe(agency.strip()), created_on, notes)

    if target.suffix.lower() in (".xml", ".xbrl"):
        with atomic_output(target) as out:
            writer.write(rows, out)
        return 1
    if target.suffix.lower() == ".zip":
        with atomic_output(target) as out, ZipFile(out, "w") as archive:
            return _write_each(rows, writer, lambda name: _zip_entry(archive, name, created_on))
    with atomic_folder(target) as folder:
        return _write_each(rows, writer, lambda name: (folder / name).open("wb"))


def _write_each(
    rows: Iterable[HistoryRow],
    writer: "_Writer",
    create: Callable[[str], AbstractContextManager[IO[bytes]]],
) -> int:
    """The files are numbered, so that they sort as written and no two ids can collide."""
    count = 0
    for obligor, its_rows in groupby(rows, lambda row: row.subject.issuer or row.subject.id):
        count += 1
        slug = re.sub(r"[^A-Za-z0-9]+", "-", obligor)[:60]
        with create(f"{count:07}-{slug.strip('-')}".rstrip("-") + ".xml") as out:
            writer.write(its_rows, out)
    return count


def _zip_entry(archive: ZipFile, name: str, day: date) -> IO[bytes]:
    entry = ZipInfo(name, (max(day.year, 1980), day.month, day.day, 0, 0, 0))
    entry.compress_type = ZIP_DEFLATED
    entry.external_attr = 0o644 << 16
    return archive.open(entry, "w", force_zip64=True)


class _Subject(NamedTuple):
    """A subject's elements as XML, and what its rows need to know of it."""

    obligor: str
    instrument: str
    units: set[str]
    note: str
    checked: str
    is_filed: bool
    debt_category: str


class _Writer:
    """The notes, period and units come first but are known last, so the body waits in a spool."""

    def __init__(self, agency: str, created_on: date, with_notes: bool) -> None:
        self._agency, self._with_notes = escape(agency, quote=False), with_notes
        self._heading = _facts({"RAN": agency, "FCD": created_on.isoformat()}, 1)

    def write(self, rows: Iterable[HistoryRow], out: IO[bytes]) -> None:
        self._first, self._last, self._count = date.max, date.min, 0
        self._units: set[str] = set()
        out.write(_DECLARATION)
        with SpooledTemporaryFile(8 * limits.MIB) as body:
            for text in self._body(rows, out):
                body.write(text.encode())
            opening = _OPENING.format(agency=self._agency, first=self._first, last=self._last)
            for unit in sorted(self._units):
                opening += _UNIT.format(
                    unit, f"xbrli:{unit}" if unit == _PURE else f"iso4217:{unit}"
                )
            out.write(opening.encode())
            body.seek(0)
            shutil.copyfileobj(body, out)
            out.write(b"</xbrli:xbrl>\n")

    def _body(self, rows: Iterable[HistoryRow], notes_out: IO[bytes]) -> Iterator[str]:
        """One ROCRA holds obligors or issuers but never both, so an instance may have several."""
        subjects = (
            (_subject(subject), [*its_rows])
            for subject, its_rows in groupby(rows, attrgetter("subject"))
        )
        for are_issues, run in groupby(subjects, lambda each: bool(each[0].instrument)):
            party, detail = ("ISD", "INRD") if are_issues else ("OD", "ORD")
            yield f"<ROCRA>\n{self._heading}"
            for obligor, of_obligor in groupby(run, lambda each: each[0].obligor):
                yield f" <{party}>\n{obligor}"
                for subject, its_rows in of_obligor:
                    details = self._details(subject, its_rows, detail, notes_out)
                    yield (
                        f"  <IND>\n{subject.instrument}{details}  </IND>\n"
                        if are_issues
                        else details
                    )
                yield f" </{party}>\n"
            yield "</ROCRA>\n"

    def _details(
        self, subject: _Subject, rows: list[HistoryRow], element: str, notes_out: IO[bytes]
    ) -> str:
        details, notes = [], []
        for number, row in enumerate(rows, self._count + 1):
            try:
                before, after, symbol, note = _rating(
                    row[_FROM_GRADE:], subject.is_filed, subject.debt_category
                )
            except Unreadable as error:
                raise _not_exported(f"The rating of {row.subject.id} on {row.on}", error) from None
            day = row.on.isoformat()
            facts = f'{before}    <RAD contextRef="c">{day}</RAD>\n{after}'
            details.append(f"   <{element}>\n{facts}   </{element}>\n")
            if self._with_notes and (subject.note or note):
                checked, whole = (
                    subject.checked + symbol + day,
                    sec_notes.joined(subject.note, note),
                )
                notes.append(xbrl_notes.instruction(number, checked, whole))
        notes_out.write("".join(notes).encode())
        days = [row.on for row in rows]
        self._first, self._last = min(self._first, *days), max(self._last, *days)
        self._count += len(rows)
        self._units |= subject.units
        return "".join(details)


def _subject(subject: RowSubject) -> _Subject:
    try:
        obligor, instrument, note = describe_subject(subject)
    except Unreadable as error:
        raise _not_exported(subject.id, error) from None
    elements = obligor | instrument
    return _Subject(
        _facts(obligor, 2),
        _facts(instrument, 3),
        {_unit(element, instrument) for element in ("CR", "PV") if element in instrument},
        note,
        "".join(elements.get(element, "") for element in xbrl_notes.CHECKED),
        any(name != "repeat" for name, _ in subject.details),
        instrument.get("RODC", ""),
    )


@lru_cache(maxsize=4096)
def _rating(fields: tuple[Any, ...], is_filed: bool, category: str) -> tuple[str, str, str, str]:
    """The XML on each side of the date, the symbol, and the note. Most rows recur."""
    row = HistoryRow(0, None, RowSubject("", ""), date.min, *fields)
    before, after, note = describe_rating(row, is_filed, category)
    return _facts(before, 4), _facts(after, 4), before["R"], note


def _facts(elements: Elements, depth: int) -> str:
    facts = []
    for element, text in elements.items():
        attributes = 'contextRef="c"'
        if element in ("CR", "PV"):
            attributes += f' unitRef="{_unit(element, elements)}" decimals="INF"'
        if element != "par_currency":
            text = escape(text, quote=False)
            facts.append(f"{' ' * depth}<{element} {attributes}>{text}</{element}>\n")
    return "".join(facts)


def _unit(element: str, elements: Elements) -> str:
    currency = elements.get("par_currency", "")
    return (
        _PURE
        if element == "CR"
        else currency
        if re.fullmatch("[A-Z]{3}", currency)
        else NO_CURRENCY
    )


def _not_exported(what: str, error: Unreadable) -> InvalidInput:
    return InvalidInput(f"{what} cannot be exported: {error}.", "Correct it, or export it as CSV.")
