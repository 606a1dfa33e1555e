"""The stored inputs and scores of several ratings under one methodology, side by side."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Literal

from pydantic import Field

from ratingbook.application.common.lookup import find_rating
from ratingbook.application.common.times import When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.ratings.filters import RatingFilter
from ratingbook.application.ratings.views import RatingView
from ratingbook.domain.errors import InvalidInput, NotFound
from ratingbook.domain.governance.charters import built_in_calculator
from ratingbook.domain.methodologies.fields import InputField, label_of
from ratingbook.domain.ratings.events import Basis
from ratingbook.domain.values import Value

MOST_PEERS = 50
_Kind = Literal["figure", "score", "input"]


class Peer(Value):
    """A rating, and the range that its last calculation gave under `version`."""

    rating: RatingView
    version: str
    indicated: str | None
    best: str | None
    worst: str | None


class PeerRow(Value):
    kind: _Kind = Field(description="A named result, a step of the scorecard, or an input.")
    name: str = Field(description="The figure's or the step's name, or the input's path.")
    label: str
    values: list[str | None] = Field(description="One for each peer, in their order.")


class Peers(Value):
    methodology: str
    peers: list[Peer]
    rows: list[PeerRow]


def peers_of(
    session: ReadSession, ratings: Sequence[str], methodology: str | None, when: When
) -> Peers:
    if ratings:
        found = [last_calculation(session, each, when) for each in _few(ratings)]
        found = list({view.id: (view, basis) for view, basis in found}.values())
    elif methodology:
        found = _all_under(session, methodology, when)
    else:
        raise InvalidInput("No ratings are named.", "Name some ratings, or a methodology.")
    methodology = methodology or found[0][1].methodology
    for view, basis in found:
        if basis.methodology != methodology:
            raise InvalidInput(
                f"{view.id} was calculated under {basis.methodology}, not {methodology}.",
                "Compare ratings under one methodology.",
            )
    fields = built_in_calculator(methodology).fields
    columns = [dict(_cells(basis, fields)) for _, basis in found]
    return Peers(
        methodology=methodology,
        peers=[_peer(view, basis) for view, basis in found],
        rows=[
            PeerRow(kind=key[0], name=key[1], label=key[2], values=[c.get(key) for c in columns])
            for key in _in_order(columns)
        ],
    )


def last_calculation(session: ReadSession, rating: str, when: When) -> tuple[RatingView, Basis]:
    found = find_rating(session, rating)
    view, state = session.db.ratings.one(found.key, when), found.timeline.state_on(when.as_of)
    if view is None or state is None or state.last_calculation is None:
        raise NotFound(
            f"{found.key} has no stored calculation on {when.as_of}.",
            "Name a rating that was decided with a calculator's inputs.",
        )
    return view, state.last_calculation


def _few(ratings: Sequence[str]) -> Sequence[str]:
    if len(ratings) > MOST_PEERS:
        raise InvalidInput(
            f"That is more than {MOST_PEERS} ratings to compare.", "Name the closest peers."
        )
    return ratings


def _all_under(
    session: ReadSession, methodology: str, when: When
) -> list[tuple[RatingView, Basis]]:
    built_in_calculator(methodology)
    only = RatingFilter(methodology=methodology, status="active")
    views = session.db.ratings.page(when, only, None, MOST_PEERS + 1)
    _few([view.id for view in views])
    states = ((view, session.state_on(view.id, when.as_of)) for view in views)
    return [
        (view, state.last_calculation)
        for view, state in states
        if state and state.last_calculation and state.last_calculation.methodology == methodology
    ]


def _peer(view: RatingView, basis: Basis) -> Peer:
    ends = {end: getattr(basis.calculation, end, None) for end in ("indicated", "best", "worst")}
    return Peer(rating=view, version=basis.version, **ends)


def _cells(basis: Basis, fields: InputField) -> Iterator[tuple[tuple[_Kind, str, str], str | None]]:
    if basis.calculation:
        for name, value in basis.calculation.figures.items():
            yield ("figure", name, label_of(name)), value
        for step in basis.calculation.steps:
            yield ("score", step.name, step.name), step.result
    for path, value in _flattened(basis.inputs or {}, fields, ""):
        field = fields.find(path)
        yield ("input", path, field.label if field else path), value


def _flattened(data: object, field: InputField, path: str) -> Iterator[tuple[str, str]]:
    """A series gives its latest year, since peers' series need not end together."""
    if data is None:
        return
    if field.kind == "table" and isinstance(data, list):
        for index, row in enumerate(data):
            yield from _flattened(row, field, f"{path}[{index}]")
    elif field.children and isinstance(data, Mapping):
        for child in field.children:
            yield from _flattened(data.get(child.key), child, f"{path}.{child.key}".lstrip("."))
    elif field.kind == "series" and isinstance(data, Mapping):
        yield path, f"{data[max(data)]} ({max(data)})"
    elif isinstance(data, Mapping):
        yield path, ", ".join(f"{name}: {amount}" for name, amount in data.items())
    elif isinstance(data, list):
        yield path, ", ".join(map(str, data))
    else:
        yield path, ("yes" if data else "no") if isinstance(data, bool) else str(data)


def _in_order(
    columns: Sequence[Mapping[tuple[_Kind, str, str], object]],
) -> list[tuple[_Kind, str, str]]:
    """A row that only a later peer has goes after the row that it follows there."""
    rows: list[tuple[_Kind, str, str]] = []
    for column in columns:
        place = 0
        for key in column:
            if key in rows:
                place = rows.index(key)
            else:
                rows.insert(place, key)
            place += 1
    return sorted(rows, key=lambda key: ("figure", "score", "input").index(key[0]))
