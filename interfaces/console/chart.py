"""The geometry of a rating's step chart. The template draws it as SVG."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from math import ceil
from typing import NamedTuple

from ratingbook.application.agency.views import ScaleView
from ratingbook.application.ratings.views import HistoryItem, MarkView
from ratingbook.domain.scales import Scale

WIDTHS = {"wide": 840, "compact": 360}  # the style sheet shows the one that fits the screen
_LEFT, _RIGHT, _MARGIN = 68, 16, 26
_ROW, _LOWEST, _TALLEST = 17, 150, 420  # it grows with the grades, so that each has its label
_DATE_WIDTH = 84
_MONTHS_BETWEEN_TICKS = (1, 2, 3, 6, 12, 24, 60, 120, 300, 1200, 2400)


class Tick(NamedTuple):
    at: float
    text: str


class Line(NamedTuple):
    path: str
    expected: bool


class Band(NamedTuple):
    x: float
    width: float
    direction: str


class Point(NamedTuple):
    x: float
    y: float
    item: HistoryItem
    outlook: str | None  # only where it was newly set


@dataclass
class Chart:
    size: tuple[int, int]
    frame: tuple[int, int, int, int]
    grades: list[Tick]
    dates: list[Tick]
    changes: list[Tick]
    lines: list[Line] = field(default_factory=list)
    watches: list[Band] = field(default_factory=list)
    points: list[Point] = field(default_factory=list)


def step_chart(
    actions: Sequence[HistoryItem],
    marks: Sequence[MarkView],
    view: ScaleView,
    end: date,
    width: int,
) -> Chart | None:
    """`actions` are those in effect, in order. Returns None if none of their grades has a rank."""
    scale = Scale(view.id, view.name, tuple(view.grades), tuple(view.default_grades))
    ranks = [scale.rank(item.grade or "") for item in actions]
    known = [rank for rank in ranks if rank is not None]
    if not known:
        return None
    best, worst = max(min(known) - 1, 0), min(max(known) + 1, len(scale.all_grades) - 1)
    rows = worst - best + 1
    plot = min(max(rows * _ROW, _LOWEST), _TALLEST)
    start = min(actions[0].on, end - timedelta(days=60))

    def x(day: date) -> float:
        share = (min(day, end) - start) / (end - start)
        return round(_LEFT + 14 + share * (width - _LEFT - _RIGHT - 24), 1)

    def y(rank: int) -> float:
        return round(_MARGIN + (rank - best + 0.5) / rows * plot, 1)

    labelled = range(best, worst + 1, ceil(rows * _ROW / plot))
    chart = Chart(
        size=(width, plot + 2 * _MARGIN),
        frame=(_LEFT, _MARGIN, width - _RIGHT, _MARGIN + plot),
        grades=[Tick(y(rank), scale.all_grades[rank]) for rank in labelled],
        dates=[Tick(x(day), text) for day, text in _calendar(start, end, width // _DATE_WIDTH)],
        changes=[Tick(x(m.on), m.reason) for m in marks if m.kind == "methodology_change"],
    )
    ends = [*(item.on for item in actions[1:]), end]
    last_height, last_outlook = None, None
    for item, rank, until in zip(actions, ranks, ends, strict=True):
        if rank is None:
            last_height = None
            continue
        left, right, height = x(item.on), x(until), y(rank)
        outlook = item.outlook if item.outlook != last_outlook else None
        chart.points.append(Point(left, height, item, outlook))
        if is_live := item.status != "withdrawn":
            path = f"M{left} {last_height or height}V{height}H{right}"
            chart.lines.append(Line(path, item.status == "expected"))
        if item.watch:
            chart.watches.append(Band(left, round(max(right - left, 3), 1), item.watch.direction))
        last_height, last_outlook = height if is_live else None, item.outlook
    return chart


def _calendar(start: date, end: date, most: int) -> list[tuple[date, str]]:
    first, last = (day.year * 12 + day.month - 1 for day in (start, end))
    step = next((each for each in _MONTHS_BETWEEN_TICKS if last - first <= each * most), 12_000)
    days = [date(m // 12, m % 12 + 1, 1) for m in range(first + 1, last + 1) if m % step == 0]
    return [(day, f"{day:%Y}" if step >= 12 else f"{day:%b %Y}") for day in days]
