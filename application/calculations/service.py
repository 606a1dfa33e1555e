"""`book.calculations`: gather a calculator's inputs and run it, without recording anything."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path
from typing import Any, Unpack

from pydantic import Field

from ratingbook.application.calculations.peers import Peers, last_calculation, peers_of
from ratingbook.application.calculations.ports import File, Upload, WorkbookContent
from ratingbook.application.calculations.prefill import Prefill, PrefillRequest, prefill
from ratingbook.application.calculations.saved_inputs import (
    SavedInputs,
    read_sources,
    saved_inputs,
    years_across,
)
from ratingbook.application.common.context import Service
from ratingbook.application.common.lookup import clean, find_rating, find_subject
from ratingbook.application.common.times import Times
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.ratings.batches import BatchItem, read_batch
from ratingbook.application.ratings.execution import prepare_actions, record_actions
from ratingbook.domain.errors import BookError, InvalidInput, NotFound
from ratingbook.domain.governance.charters import BUILT_IN, built_in_calculator
from ratingbook.domain.methodologies.calculation import Calculation
from ratingbook.domain.methodologies.gaps import without_blanks
from ratingbook.domain.methodologies.sensitivity import Sensitivity, sensitivity
from ratingbook.domain.methodologies.trial import Trial, trial
from ratingbook.domain.ratings.appraisal import appraise
from ratingbook.domain.ratings.book_inputs import BookInputs, own_inputs
from ratingbook.domain.ratings.events import Basis, InputSource
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.values import Day, Name, Value, parse
from ratingbook.domain.vocabulary import Currency


class Indication(Value):
    """What a decision would rest on. Name a `rating`, or a `subject` and a `methodology`."""

    rating: Name | None = None
    subject: Name | None = None
    currency: Currency = "foreign"
    methodology: Name | None = Field(None, description="By default, the rating's.")
    inputs: dict[str, Any] | None = Field(None, description="By default, the rating's last.")
    on: Day | None = None


class Calculations(Service):
    """Where there is no book, the version in force is the published one."""

    def calculate(
        self, methodology: str, inputs: object, *, version: str | None = None
    ) -> Calculation:
        """Run complete inputs under the version in force, or a named one, even a proposal."""
        calculator = built_in_calculator(methodology)
        return calculator.calculate(inputs, self._parameters(methodology, version))

    def sensitivity(
        self, methodology: str, inputs: object, *, version: str | None = None
    ) -> Sensitivity:
        """How far the score is from the next grades, and which single inputs would get it there."""
        calculator = built_in_calculator(methodology)
        position = getattr(BUILT_IN[methodology].package, "score_position", None)
        if position is None:
            raise NotFound(
                f"{methodology} turns no score into a grade, so it has no sensitivity.",
                "Sensitivity is for acra-ifi and raex-sovereign.",
            )
        return sensitivity(calculator, position, inputs, self._parameters(methodology, version))

    def trial(self, methodology: str, inputs: object, *, version: str | None = None) -> Trial:
        """The grades still possible while inputs are missing, and the gaps that matter most."""
        calculator = built_in_calculator(methodology)
        return trial(calculator, inputs, self._parameters(methodology, version))

    def indicate(
        self,
        *,
        rating: str | None = None,
        subject: str | None = None,
        currency: Currency = "foreign",
        methodology: str | None = None,
        inputs: Mapping[str, Any] | None = None,
        on: date | str | None = None,
        after: Sequence[BatchItem] = (),
    ) -> Basis | None:
        """Exactly what a decision would calculate, with the book's own grades filled in.

        None for a rating under no methodology. `after` are actions to suppose first, such as the
        earlier ones of a case, up to the first that would be refused.
        """
        given = {"rating": rating, "subject": subject, "currency": currency, "on": on}
        asked = parse(Indication, given | {"methodology": methodology, "inputs": inputs})
        day = asked.on or self._context.today()
        with self._reading_after(after) as session:
            identity = _identity(session, asked)
            before = session.state_on(identity.id, day)
            return appraise(
                identity, before, day, session, methodology=asked.methodology, inputs=asked.inputs
            )

    def from_book(
        self,
        *,
        rating: str | None = None,
        subject: str | None = None,
        currency: Currency = "foreign",
        methodology: str,
        inputs: Mapping[str, Any],
        on: date | str | None = None,
        after: Sequence[BatchItem] = (),
    ) -> dict[str, str]:
        """What the book would fill in for these inputs, by path. They need not be complete."""
        given = {"rating": rating, "subject": subject, "currency": currency, "on": on}
        asked = parse(Indication, given | {"methodology": methodology, "inputs": inputs})
        with self._reading_after(after) as session:
            identity = _identity(session, asked)
            charter = session.methodology(methodology).charter
            charter.require_fit(session.subject(identity.subject), identity.scale)
            day = asked.on or self._context.today()
            known = BookInputs(inputs, identity, day, session, fresh=False)
            with suppress(BookError):  # `indicate` says what is wrong
                known.complete_for(methodology)
            return known.from_book

    def prefill(
        self, methodology: str, files: Iterable[File], *, country: str, year: int
    ) -> Prefill:
        """The inputs that the IMF's and the World Bank's downloads give, with their sources.

        A file is a path, or a name and its bytes. `year` is the last year of every series.
        """
        asked = parse(PrefillRequest, {"country": country, "year": year})
        listed = [files] if isinstance(files, str | Path | Upload) else files
        return prefill(built_in_calculator(methodology), listed, asked, self._context.input_files)

    def workbook(
        self,
        methodology: str,
        *,
        inputs: Mapping[str, Any] | None = None,
        sources: Mapping[str, InputSource | Mapping[str, Any]] | None = None,
        rating: str | None = None,
    ) -> bytes:
        """An XLSX workbook to fill in, with `inputs`, which need not be complete.

        With a `rating`, its last inputs stand beside them, and are the start if none are given.
        """
        calculator, today = built_in_calculator(methodology), self._context.today()
        last: Mapping[str, Any] = {}
        about = None
        if rating is not None:
            with self._context.reading() as session:
                view, basis = last_calculation(session, rating, self._context.when({}))
            if basis.methodology != methodology:
                raise InvalidInput(
                    f"{view.id} was calculated under {basis.methodology}, not {methodology}.",
                    "Name that methodology, or leave the rating out.",
                )
            last, about = basis.inputs or {}, f"{view.subject_name} ({view.id})"
            if inputs is None:
                inputs, sources = own_inputs(basis), sources or basis.sources
        given = without_blanks(inputs or {})
        calculator.gaps(given)  # a workbook has no place for an unknown key or a malformed value
        years = years_across(calculator.fields, today.year - 1, given, last)
        content = WorkbookContent(calculator, given, read_sources(sources), years, last, about)
        return self._context.input_files.write_workbook(content)

    def read_inputs(self, file: File, *, methodology: str | None = None) -> SavedInputs:
        """The inputs and sources in a workbook, or in a JSON or YAML document.

        A file is a path, or a name and its bytes. One made for another `methodology` is refused.
        """
        if methodology is not None:
            built_in_calculator(methodology)
        return saved_inputs(self._context.input_files.read_inputs(file), methodology)

    def peers(
        self, ratings: Sequence[str] = (), *, methodology: str | None = None, **times: Unpack[Times]
    ) -> Peers:
        """Stored inputs and scores, side by side. Nothing is run again.

        With no `ratings`, it shows every active one that was calculated under `methodology`.
        """
        when, named = self._context.when(times), [ratings] if isinstance(ratings, str) else ratings
        with self._context.reading(when.known_at) as session:
            return peers_of(session, named, methodology, when)

    def schema(self, methodology: str) -> dict[str, Any]:
        """The JSON Schema of its inputs."""
        return dict(built_in_calculator(methodology).inputs.model_json_schema())

    def example(self, methodology: str) -> dict[str, Any]:
        """Invented, complete inputs."""
        calculator = built_in_calculator(methodology)
        inputs = calculator.read_inputs(calculator.example)
        return dict(inputs.model_dump(mode="json", by_alias=True, exclude_unset=True))

    @contextmanager
    def _reading_after(self, items: Sequence[BatchItem]) -> Iterator[ReadSession]:
        """The book as these actions would leave it. A reading session saves nothing."""
        context, stamp = self._context, self._context.stamp()
        with context.reading() as session:
            for count in range(len(items), 0, -1):
                with suppress(BookError):
                    prepared = prepare_actions(context, session, read_batch(items[:count]), stamp)
                    record_actions(context, session, prepared, stamp, stamp.actor)
                    break
            yield session

    def _parameters(self, methodology: str, version: str | None) -> Any:
        if version is None and not self._context.store.exists():
            return None
        with self._context.reading() as session:
            found = session.methodology(methodology)
            if version is None:
                return found.version_on(self._context.today()).parameters
            return found.as_if_adopted(clean(version)).parameters


def _identity(session: ReadSession, asked: Indication) -> Identity:
    if asked.rating or not (asked.subject and asked.methodology):
        return find_rating(session, asked.rating or asked.subject or "").identity
    scale = session.methodology(asked.methodology).charter.scale or ""
    return Identity(find_subject(session, asked.subject).key, scale, asked.currency)
