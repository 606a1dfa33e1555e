"""The member states' support: its degree, whose counts, and how far it lifts an SCA."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ratingbook.domain.errors import Refusal
from ratingbook.domain.methodologies.acra_ifi.inputs import Member
from ratingbook.domain.methodologies.acra_ifi.parameters import Degree, SupportParameters
from ratingbook.domain.methodologies.acra_ifi.rules import DISREGARDED_MEMBER, cite
from ratingbook.domain.methodologies.calculation import Trace
from ratingbook.domain.methodologies.numbers import show
from ratingbook.domain.scales import ACRA_INTERNATIONAL as SCALE


class Outcome(NamedTuple):
    indicated: str
    best: str
    worst: str

    def __str__(self) -> str:
        span = "" if self.best == self.worst else f" ({self.worst} to {self.best})"
        return self.indicated + span


@dataclass(frozen=True)
class Supporter:
    """A member whose support counts."""

    name: str
    seca: str
    degree: Degree
    tables: SupportParameters

    def obstacle(self, standalone: str | None) -> str | None:
        """Why it can give no support, if it cannot."""
        if SCALE.is_default(self.seca):
            return "the member is in default"
        if _below(self.seca, self.tables.lowest_seca):
            return f"the SECA is below {self.tables.lowest_seca}"
        if standalone and _below(self.seca, standalone):
            return "the SECA is below the SCA"
        return None

    def lift(self, standalone: str) -> Outcome:
        """Table 23, for one SCA written as a rating."""
        if self.obstacle(standalone):
            return Outcome(standalone, standalone, standalone)
        if self.degree != "very_high":
            return self._row(self.degree, standalone, floor=standalone)
        parity = self._row("very_high", self.seca, floor=standalone)
        high = self._row("high", standalone, floor=standalone)
        indicated = SCALE.better(parity.indicated, high.indicated)
        return Outcome(indicated, SCALE.better(parity.best, indicated), parity.worst)

    def parity(self) -> Outcome:
        """Table 23's very high row, with no SCA under it."""
        return self._row("very_high", self.seca, floor=SCALE.grades[-1])

    def _row(self, degree: Degree, start: str, floor: str) -> Outcome:
        span = self.tables.notches[degree]
        low, high = (
            SCALE.better(floor, SCALE.worse(self.seca, SCALE.notch(start, notches)))
            for notches in (span.lowest, span.highest)
        )
        return Outcome(indicated=low, best=high, worst=low)


def _below(grade: str, other: str) -> bool:
    return SCALE.better(grade, other) != grade


def strongest(outcomes: Sequence[Outcome]) -> Outcome:
    """Each of the three grades is the best that any member gives."""
    return Outcome(*(SCALE.better(*grades) for grades in zip(*outcomes, strict=True)))


def supporters(
    members: Sequence[Member], tables: SupportParameters, trace: Trace
) -> list[Supporter]:
    """The members that count, by name: the dominant ones if any, and never a disregarded one."""
    has_dominant = any(member.dominant and not member.disregard for member in members)
    counting = []
    for member in sorted(members, key=lambda member: member.name):
        left_out = None
        if member.disregard:
            left_out = "disregarded by the committee"
        elif has_dominant and not member.dominant:
            left_out = "does not count beside a dominant founder"
        degree = _degree(member, tables, trace, note=left_out)
        if member.disregard:
            _require_negligible(member, degree, tables, trace)
        if not left_out:
            counting.append(Supporter(member.name, member.seca, degree, tables))
    return counting


def _degree(member: Member, tables: SupportParameters, trace: Trace, note: str | None) -> Degree:
    points = (
        tables.propensity[member.propensity]
        + tables.exclusivity[member.exclusivity]
        + tables.control[member.control]
    )
    degree = tables.degrees.band_for(points).result
    inputs = {
        **({"entity": member.entity} if member.entity else {}),
        "seca": member.seca,
        "seca_currency": member.seca_currency,
        "share_pct": member.share_pct,
        "propensity": member.propensity,
        "exclusivity": member.exclusivity,
        "control": member.control,
        "points": points,
    }
    name = f"Degree of support: {member.name}"
    trace.step(name, _in_words(degree), source=cite("5.2", 21), inputs=inputs, note=note)
    return degree


def _require_negligible(
    member: Member, degree: Degree, tables: SupportParameters, trace: Trace
) -> None:
    large, strong = member.share_pct > tables.small_share_pct, degree in ("very_high", "high")
    if large and strong:
        raise Refusal(
            DISREGARDED_MEMBER,
            f"{member.name} cannot be disregarded: its share of {show(member.share_pct)}% is over "
            f"{show(tables.small_share_pct)}%, and its support is {_in_words(degree)}.",
            "Remove disregard from this member.",
        )
    if large or strong:
        trace.warn(
            "§5.1 lets a member be disregarded for a small share and/or support below high. "
            "One of the two is read as enough."
        )


def _in_words(degree: Degree) -> str:
    return degree.replace("_", " ")
