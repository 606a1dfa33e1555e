"""Writes rating histories as SEC Rule 17g-7(b) XBRL instances."""

import re
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager
from datetime import date
from html import escape
from itertools import chain, groupby
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from ratingbook.application.importing.rows import HistoryRow
from ratingbook.domain.errors import InvalidInput
from ratingbook.infrastructure.files import limits
from ratingbook.infrastructure.files.output import atomic_folder, atomic_output
from ratingbook.infrastructure.files.xbrl_elements import Described, Elements, describe, xml_safe
from ratingbook.infrastructure.files.xbrl_import import NO_CURRENCY

_OPENING = """\
<?xml version="1.0" encoding="UTF-8"?>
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


def write_xbrl(rows: Iterable[HistoryRow], target: Path, *, agency: str, created_on: date) -> int:
    """Write `rows`, which come grouped by obligor, and return the number of instances.

    A `.xml` target gets one instance. A `.zip`, or a folder, gets one for each obligor.
    """
    if not agency.strip():
        raise InvalidInput("An XBRL export needs the agency's name.", "Give it with --agency.")
    remaining = iter(rows)
    if (first := next(remaining, None)) is None:
        problem = "There is no rating action to export, and an instance must hold at least one."
        raise InvalidInput(problem, "Import a history or assign a rating first.")
    rows = chain([first], remaining)
    heading = {"RAN": xml_safe(agency.strip()), "FCD": created_on.isoformat()}

    if target.suffix.lower() in (".xml", ".xbrl"):
        with atomic_output(target) as out:
            _Instance(heading).write(rows, out)
        return 1
    if target.suffix.lower() == ".zip":
        with atomic_output(target) as out, ZipFile(out, "w") as archive:
            return _write_each(rows, heading, lambda name: _zip_entry(archive, name, created_on))
    with atomic_folder(target) as folder:
        return _write_each(rows, heading, lambda name: (folder / name).open("wb"))


def _write_each(
    rows: Iterable[HistoryRow],
    heading: Elements,
    create: Callable[[str], AbstractContextManager[IO[bytes]]],
) -> int:
    """The files are numbered, so that they sort as written and no two ids can collide."""
    count = 0
    for obligor, its_rows in groupby(rows, lambda row: row.subject.issuer or row.subject.id):
        count += 1
        slug = re.sub(r"[^A-Za-z0-9]+", "-", obligor)[:60]
        with create(f"{count:07}-{slug.strip('-')}".rstrip("-") + ".xml") as out:
            _Instance(heading).write(its_rows, out)
    return count


def _zip_entry(archive: ZipFile, name: str, day: date) -> IO[bytes]:
    entry = ZipInfo(name, (max(day.year, 1980), day.month, day.day, 0, 0, 0))
    entry.compress_type = ZIP_DEFLATED
    entry.external_attr = 0o644 << 16
    return archive.open(entry, "w", force_zip64=True)


class _Instance:
    """The period and units come first but are known last, so the body waits in a spool."""

    def __init__(self, heading: Elements) -> None:
        self._heading = heading
        self._first, self._last = date.max, date.min
        self._units: set[str] = set()

    def write(self, rows: Iterable[HistoryRow], out: IO[bytes]) -> None:
        with SpooledTemporaryFile(8 * limits.MIB) as body:
            for text in self._body(map(self._describe, rows)):
                body.write(text.encode())
            agency = escape(self._heading["RAN"], quote=False)
            out.write(_OPENING.format(agency=agency, first=self._first, last=self._last).encode())
            for unit in sorted(self._units):
                measure = f"xbrli:{unit}" if unit == _PURE else f"iso4217:{unit}"
                out.write(_UNIT.format(unit, measure).encode())
            body.seek(0)
            shutil.copyfileobj(body, out)
            out.write(b"</xbrli:xbrl>\n")

    def _describe(self, row: HistoryRow) -> Described:
        self._first, self._last = min(self._first, row.on), max(self._last, row.on)
        return describe(row)

    def _body(self, rows: Iterable[Described]) -> Iterator[str]:
        """One ROCRA holds obligors or issuers but never both, so an instance may have several."""
        for are_issues, run in groupby(rows, lambda row: bool(row.instrument)):
            party, detail = ("ISD", "INRD") if are_issues else ("OD", "ORD")
            yield f"<ROCRA>\n{self._facts(self._heading, 1)}"
            for obligor, of_obligor in groupby(run, lambda row: row.obligor):
                yield f" <{party}>\n{self._facts(obligor, 2)}"
                for instrument, of_subject in groupby(of_obligor, lambda row: row.instrument):
                    if are_issues:
                        yield f"  <IND>\n{self._facts(instrument, 3)}"
                    for row in of_subject:
                        yield f"   <{detail}>\n{self._facts(row.rating, 4)}   </{detail}>\n"
                    if are_issues:
                        yield "  </IND>\n"
                yield f" </{party}>\n"
            yield "</ROCRA>\n"

    def _facts(self, elements: Elements, depth: int) -> str:
        facts = []
        for element, text in elements.items():
            attributes = 'contextRef="c"'
            if element in ("CR", "PV"):
                currency = elements.get("par_currency", "")
                known = currency if re.fullmatch("[A-Z]{3}", currency) else NO_CURRENCY
                self._units.add(unit := _PURE if element == "CR" else known)
                attributes += f' unitRef="{unit}" decimals="INF"'
            if element != "par_currency":
                text = escape(text, quote=False)
                facts.append(f"{' ' * depth}<{element} {attributes}>{text}</{element}>\n")
        return "".join(facts)
