"""The first pass over a file: whose rows it holds, which symbols, and in what order."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from ratingbook.application.common.progress import Progress
from ratingbook.application.importing.findings import Findings
from ratingbook.application.importing.known_agencies import known_agency
from ratingbook.application.importing.reading import DescribedSource, ReadingLog, map_option
from ratingbook.application.importing.rows import HistoryRow, HistorySource, RejectedRow, loose_id
from ratingbook.application.importing.scale_choice import ScaleChoice
from ratingbook.domain.agency import ONE_AGENCY, Agency, agency_key
from ratingbook.domain.errors import NotFound, Refusal, did_you_mean
from ratingbook.domain.imports import Finding
from ratingbook.domain.scales import LONG_TERM, MOODYS

_REPORT_EVERY = 5000
_SAMPLE_ROWS = 10
_NO_COINCIDENCE = 3  # steps back in time from one subject to the next, with none forward


@dataclass
class Part:
    """The rows of one agency, as the file spells its name."""

    symbols: Counter[str] = field(default_factory=Counter)
    rejected: Findings = field(default_factory=Findings)
    sample: list[HistoryRow] = field(default_factory=list)

    @property
    def rows(self) -> int:
        return self.symbols.total() + len(self.rejected)


class Survey:
    def __init__(self) -> None:
        self.parts: defaultdict[str | None, Part] = defaultdict(Part)
        self.log = ReadingLog()
        self._steps: Counter[tuple[bool, bool]] = Counter()  # within one rating?, back in time?

    def read(self, source: HistorySource, progress: Progress) -> Iterator[tuple[str, HistoryRow]]:
        """Each readable row, under a key that puts an entity just before its issues, and
        beside any other spelling of its id."""
        previous = None
        rows = source.read(self.log) if isinstance(source, DescribedSource) else source
        for count, row in enumerate(rows, 1):
            if count % _REPORT_EVERY == 0:
                progress("Reading", count, None)
            if isinstance(row, RejectedRow):
                finding = Finding("rejected", row.line, row.cause, member=row.member)
                self.parts[row.agency].rejected.add(finding)
                continue
            part = self.parts[row.agency]
            part.symbols[row.grade] += 1
            if len(part.sample) < _SAMPLE_ROWS:
                part.sample.append(row)
            subject = row.subject
            if previous is not None and previous.on != row.on:
                same = previous.subject.id == subject.id and previous.debt_class == row.debt_class
                self._steps[same, row.on < previous.on] += 1
            previous = row
            entity = subject.issuer or subject.id
            yield f"{loose_id(entity)}\0{entity}\0{subject.id if subject.issuer else ''}", row

    @property
    def runs_newest_first(self) -> bool:
        """Whether the file does so throughout, or rating by rating with few exceptions."""
        back, forward = self._steps[True, True], self._steps[True, False]
        if back or forward:
            return back > 10 * forward
        return self._steps[False, True] >= _NO_COINCIDENCE and self._steps[False, False] == 0

    def choose(self, wanted: str | None, file: str) -> tuple[str | None, list[str | None]]:
        """The agency to import, and the parts that are its own. Rows that name none go with it."""
        spellings: dict[str, list[str]] = defaultdict(list)
        for name in filter(None, self.parts):
            spellings[agency_key(name)].append(name)
        listed = ", ".join(
            f"{names[0]} ({count_rows(sum(self.parts[name].rows for name in names))})"
            for names in spellings.values()
        )
        keys = _matching(wanted, spellings) if wanted else [*spellings]
        if wanted and spellings and not keys:
            hint = did_you_mean(wanted, filter(None, self.parts))
            raise NotFound(f"{file} has no rows of {wanted}.", f"{hint} It holds {listed}.".strip())
        agencies = {known_agency(spellings[key][0]) or key for key in keys}
        if len(agencies) > 1 or (len(keys) > 1 and not wanted):
            raise Refusal(
                ONE_AGENCY,
                f"{file} holds several agencies, and a book belongs to one: {listed}.",
                "Pick one with --agency.",
            )
        names = [name for key in keys for name in spellings[key]]
        return names[0] if names else wanted, [*names, None]

    def findings_on_symbols(self, choice: ScaleChoice) -> Iterator[Finding]:
        """What the file's symbols, taken together, say against the way that it was read."""
        symbols = self.parts[None].symbols  # of the rows that name no agency
        moodys = [each for each in symbols if MOODYS.holds(each) and not LONG_TERM.holds(each)]
        letters = [each for each in symbols if LONG_TERM.holds(each) and not MOODYS.holds(each)]
        column = self.log.agency_column
        if column or (moodys and letters):
            signs = [f"the column {column} names agencies"] if column else []
            if moodys and letters:
                signs.append(
                    f"it has the symbols of several agencies, {moodys[0]} and {letters[0]}"
                )
            message = (
                f"The file was read as one agency's, but {', and '.join(signs)}. Give "
                f"{map_option('agency', column or 'COLUMN')}, and pick one with --agency."
            )
            yield Finding("several_agencies", 1, message)
        if choice.substitute:
            message = (
                f"Most symbols are not on the agency's own scale, {choice.displaced[0].id}. The "
                f"ratings are on {choice.substitute.id}, which fits them. --scale names another."
            )
            yield Finding("other_scale", 1, message)


def first_key_like(key: str) -> str:
    """Where to cut the sorted rows, so as to part no entity from its issues or its spellings."""
    return key.partition("\0")[0]


def as_in_book(name: str, agency: Agency) -> str:
    """The book's name for it, if the file has a shorter or longer one for a known agency."""
    known = known_agency(name)
    return agency.name if agency.name and known and known == known_agency(agency.name) else name


def count_rows(count: int, which: str = "") -> str:
    return f"{count:,} {which}{'row' if count == 1 else 'rows'}"


def _matching(wanted: str, spellings: dict[str, list[str]]) -> list[str]:
    key, known = agency_key(wanted), known_agency(wanted)
    if key in spellings:
        return [key]
    return [
        other
        for other, names in spellings.items()
        if (key and key in other) or (known and known == known_agency(names[0]))
    ]
