"""Invented histories in the shapes that agencies publish, and ways to save and read them."""

import csv
import io
from zipfile import ZIP_DEFLATED, ZipFile

from ratingbook.application.importing.rows import HistoryRow
from ratingbook.infrastructure.files.histories import open_history

PLAIN = """\
Customer,Date,Rating,Outlook
Sample Mills,2020-03-26,BBB+,Stable
"Example Ports, Inc.",2021-06-21,BB,Negative
Sample Mills,2022-01-02,NR,
"""

SEC = """\
rating_agency_name,file_creating_date,legal_entity_identifier,object_type_rated,instrument_name,\
CUSIP_number,coupon_date,maturity_date,par_value,issued_paid,rating,rating_action_date,\
rating_action_class,rating_type,rating_type_term,instrument_identifier,central_index_key,\
obligor_identifier,obligor_sec_category,obligor_name
Sample Ratings,2024-11-15,,,,,,,,true,Ba1,2012-06-15,HS,Organization,Family,,0000012345,70,\
Corporate,Sample Mills
Sample Ratings,2024-11-15,,Instrument,NOTES,012345678,7.25,2027-10-15,1300.50,false,(P)Ba2,\
2013-01-02,NW,Instrument,Senior,900,0000012345,70,Corporate,Sample Mills
Sample Ratings,2024-11-15,,Instrument,NOTES,012345678,7.25,2027-10-15,1300.50,true,WR,\
2016-01-22,WE,Instrument,Senior,900,0000012345,70,Corporate,Sample Mills
Sample Ratings,2024-11-15,,Program,MTN,,,,,true,A3,2014-05-06,,Program,Senior,901,,71,\
Sovereign,Republic of Example
"""

REGISTER = """\
ratingAction,country,releaseDate,inn,objectType,ratingValue,prediction,objectName,kraName,\
objectId,isin,subjectName
"AF – подтверждение, AFP – прогноз",РОССИЯ,01.03.2026,0200000001,CBNK - банк,A+(RU),\
STA – стабильный,Банк «Пример»,Агентство Образец,1,,
NW - присвоение,РОССИЯ,02.03.2026,0200000001,TBND – заём,A(RU),NA - не предусмотрен,\
Облигации 01,Агентство Образец,2,RU000A000001,БАНК ПРИМЕР
"""


def save(folder, content, name="history.csv"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read(folder, content, name="history.csv", **options):
    return list(open_history(save(folder, content, name), **options))


def said(rows):
    """What the rows say, wherever they were found."""
    unsaid = {"line": 0, "member": None, "written": None}
    return [row._replace(**unsaid) if isinstance(row, HistoryRow) else row for row in rows]


def row_with(folder, **cells):
    cells = {"subject": "X", "on": "2020-01-01", "grade": "A"} | cells
    [row] = read(folder, delimited([cells.keys(), cells.values()]))
    return row


def grid(text):
    return list(csv.reader(io.StringIO(text)))


def delimited(rows, delimiter=","):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(rows)
    return out.getvalue()


def zipped(members):
    out = io.BytesIO()
    with ZipFile(out, "w", ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()
