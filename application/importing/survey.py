"""The first pass over a file: whose rows it holds, which symbols, and in what order."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from ratingbook.application.common.progress import Progress
from ratingbook.application.importing.findings import Finding, Findings
from ratingbook.application.importing.known_agencies import known_agency
from ratingbook.application.importing.rows import HistoryRow, HistorySource, RejectedRow
from ratingbook.domain.agency import ONE_AGENCY, agency_key
from ratingbook.domain.errors import NotFound, Refusal, did_you_mean

_REPORT_EVERY = 5000
_NO_COINCIDENCE = 3  # steps back in time from one subject to the next, with none forward


@dataclass
class Part:
    """The rows of one agency, as the file spells its name."""

    symbols: Counter[str] = field(default_factory=Counter)
    rejected: Findings = field(default_factory=Findings)

    @property
    def rows(self) -> int:
        return self.symbols.total() + len(self.rejected)


class Survey:
    def __init__(self) -> None:
        self.parts: defaultdict[str | None, Part] = defaultdict(Part)
        self._steps: Counter[tuple[bool, bool]] = Counter()  # within one rating?, back in time?

    def read(self, source: HistorySource, progress: Progress) -> Iterator[tuple[str, HistoryRow]]:
        """Each readable row, under a key that puts an entity just before its issues."""
        previous = None
        for count, row in enumerate(source, 1):
            if count % _REPORT_EVERY == 0:
                progress("Reading", count, None)
            if isinstance(row, RejectedRow):
                finding = Finding("rejected", row.line, row.cause, member=row.member)
                self.parts[row.agency].rejected.add(finding)
                continue
            self.parts[row.agency].symbols[row.grade] += 1
            subject = row.subject
            if previous is not None and previous.on != row.on:
                same = previous.subject.id == subject.id and previous.debt_class == row.debt_class
                self._steps[same, row.on < previous.on] += 1
            previous = row
            yield f"{subject.issuer}\x01{subject.id}" if subject.issuer else subject.id, row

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
        if len(keys) > 1:
            raise Refusal(
                ONE_AGENCY,
                f"{file} holds several agencies, and a book belongs to one: {listed}.",
                "Pick one with --agency.",
            )
        names = spellings[keys[0]] if keys else []
        return names[0] if names else wanted, [*names, None]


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
