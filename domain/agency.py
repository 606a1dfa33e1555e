"""The one agency that a book belongs to: its name, and the scales that it has added."""

from collections import Counter
from collections.abc import Collection
from datetime import datetime

from ratingbook.domain.aggregate import Aggregate, ClockCorrected, Event, Stamp
from ratingbook.domain.errors import InvalidInput, NotFound, Refusal, Rule, did_you_mean
from ratingbook.domain.scales import (
    BUILT_IN_SCALES,
    SHORT_TERM_SCALES,
    Scale,
    Term,
    fold,
    is_withdrawal,
)
from ratingbook.domain.subjects.subject import ID_TAKEN

ONE_AGENCY = Rule("one-agency", "ratingbook's rules on imported history")


class AgencyNamed(Event):
    TOPIC = "agency.named"
    name: str


class ScaleAdded(Event):
    TOPIC = "agency.scale_added"
    scale: str
    name: str
    grades: tuple[str, ...]
    default_grades: tuple[str, ...]
    term: Term = "long"


def agency_key(name: str) -> str:
    """A name without the case, spaces and punctuation that differ from file to file."""
    return "".join(filter(str.isalnum, fold(name)))


class Agency(Aggregate):
    PREFIX = "agency"

    def begin(self) -> None:
        self.names: list[str] = []
        self.scales = BUILT_IN_SCALES | SHORT_TERM_SCALES
        self.clock_corrections: list[ClockCorrected] = []

    def apply(self, event: Event) -> None:
        match event:
            case AgencyNamed():
                self.names.append(event.name)
            case ScaleAdded():
                scale = Scale(
                    event.scale, event.name, event.grades, event.default_grades, event.term
                )
                self.scales[scale.id] = scale
            case ClockCorrected():
                self.clock_corrections.append(event)

    @property
    def name(self) -> str | None:
        return self.names[-1] if self.names else None

    def was_retimed(self, recorded_at: datetime) -> bool:
        """Whether a clock correction gave an event that time, so that its true one is unknown."""
        return any(each.timestamp == recorded_at for each in self.clock_corrections)

    def scale(self, id: str) -> Scale:
        if id not in self.scales:
            known = f"The scales are {', '.join(self.scales)}."
            raise NotFound(f"There is no scale {id}.", did_you_mean(id, self.scales) or known)
        return self.scales[id]

    def scale_for(self, grade: str, in_use: Collection[str]) -> Scale:
        """The scale of a grade: one `in_use` if possible, else the first with that spelling.

        For what is no grade at all, the scale that was probably meant, so that it can refuse.
        """
        unsigned = fold(grade).replace("+", "").replace("-", "")
        return max(
            (scale for scale in self.scales.values() if scale.grades or scale.id in in_use),
            key=lambda scale: (
                scale.find(grade) is not None,
                scale.find(unsigned) is not None,
                scale.id in in_use,
                scale is not SHORT_TERM_SCALES.get(scale.id),
                grade in scale.all_grades,
            ),
        )

    def rename(self, name: str, stamp: Stamp) -> None:
        if name != self.name:
            self._record(AgencyNamed, stamp, name=name)

    def admit_history_of(self, name: str, stamp: Stamp) -> None:
        """The first imported agency names the book. Its earlier names stay good."""
        if self.name is None:
            self.rename(name, stamp)
        elif agency_key(name) not in map(agency_key, self.names):
            raise Refusal(
                ONE_AGENCY,
                f"Cannot import the history of {name}: this book belongs to {self.name}.",
                "Import it into a book of its own. If the two are one, rename the agency.",
            )

    def add_scale(self, scale: Scale, stamp: Stamp) -> None:
        if scale.id in self.scales:
            raise Refusal(
                ID_TAKEN,
                f"Cannot add the scale {scale.id}: it exists, and a scale never changes.",
                "Choose another id.",
            )
        spellings = Counter(map(fold, scale.all_grades))
        if unusable := [g for g in scale.all_grades if spellings[fold(g)] > 1 or is_withdrawal(g)]:
            raise InvalidInput(
                f"Cannot add the scale {scale.id} with {', '.join(unusable)}.",
                "Grades must differ in more than case and spaces; WR, NR and WD mean withdrawn.",
            )
        self._record(
            ScaleAdded,
            stamp,
            scale=scale.id,
            name=scale.name,
            grades=scale.grades,
            default_grades=scale.default_grades,
            term=scale.term,
        )
