"""Invented statistics, in the publishers' layouts."""

from io import BytesIO

from xlsxwriter import Workbook

YEARS = [str(year) for year in range(2020, 2026)]
DEBT = ["40.500", "41.000", "42.000", "43.000", "44.000", "50.000"]
WEO_ROWS = [
    ("GGXWDG_NGDP", "General government gross debt", "Percent of GDP", "", DEBT),
    ("GGXWDN_NGDP", "General government net debt", "Percent of GDP", "", ["1.000"] * 6),
    ("GGR_NGDP", "General government revenue", "Percent of GDP", "", ["25.000"] * 6),
    (
        "NGDPD",
        "Gross domestic product, current prices",
        "U.S. dollars",
        "Billions",
        ["1,200.000"] * 6,
    ),
    ("LP", "Population", "Persons", "Millions", ["9.125"] * 6),
    ("LUR", "Unemployment rate", "Percent of total labor force", "", ["n/a"] * 5 + ["0.750"]),
]


def text(rows, delimiter=",", encoding="utf-8"):
    quoted = ([f'"{c}"' if delimiter in str(c) else str(c) for c in row] for row in rows)
    return "".join(delimiter.join(row) + "\r\n" for row in quoted).encode(encoding)


def xlsx(**sheets):
    out = BytesIO()
    with Workbook(out, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return out.getvalue()


def weo_rows(country="Kazakhstan", last_actual="2025", edition="April 2026", codes=True):
    header = ["ISO", "WEO Subject Code", "Country", "Subject Descriptor", "Units", "Scale"]
    rows = [[*header, *YEARS, "Estimates Start After"]]
    for code, descriptor, units, scale, values in WEO_ROWS:
        rows.append(["KAZ", code, country, descriptor, units, scale, *values, last_actual])
    footer = f"International Monetary Fund, World Economic Outlook Database, {edition}"
    return [*(row if codes else row[2:] for row in rows), [], [footer]]


def weo(**options):
    return "weo.xls", text(weo_rows(**options), "\t", "utf-16-le")


def wdi(code, values, updated="2026-02-24", name="wdi.csv"):
    return name, text(
        [
            ["Data Source", "World Development Indicators"],
            [],
            ["Last Updated Date", updated],
            ["Country Name", "Country Code", "Indicator Name", "Indicator Code", *YEARS],
            ["Germany", "DEU", "", code, *["77"] * 6],
            ["Kazakhstan", "KAZ", "", code, *values],
        ],
        encoding="utf-8-sig",
    )
