"""A calculator's part of a decision's form: its inputs, their sources, and what they indicate."""

from collections.abc import Mapping
from typing import Any

from starlette.responses import Response

from ratingbook.application.calculations.ports import Upload
from ratingbook.application.calculations.prefill import Prefill
from ratingbook.domain.errors import BookError, Fault, InvalidInput, Refusal, Rule
from ratingbook.domain.governance.charters import built_in_calculator
from ratingbook.domain.methodologies.fields import put, value_at
from ratingbook.domain.methodologies.trial import Trial
from ratingbook.domain.ratings.events import Basis
from ratingbook.interfaces.console.downloads import attachment
from ratingbook.interfaces.console.forms.form import Form
from ratingbook.interfaces.console.forms.shapes import Shape, shape_of
from ratingbook.interfaces.console.forms.sources import Sources
from ratingbook.interfaces.console.forms.submission import fingerprint
from ratingbook.interfaces.console.forms.values import structure_faults
from ratingbook.interfaces.console.page_request import PageRequest
from ratingbook.interfaces.reports.formats import MEDIA_TYPES

RESULT_SEEN = Rule("result-seen", "the console")

# The fields beside the inputs, which serve a button and are never recorded.
_TOOLS = Shape(
    "section",
    required=True,
    parts=(
        Shape("text", "country", "Country", "Its ISO code, such as KAZ."),
        Shape("integer", "year", "Last year", "Of every series."),
        Shape("text", "input", "Input"),
        Shape("text", "source", "Source"),
        Shape("text", "date", "Date of the source"),
    ),
)


class CalculatorForm:
    """Its fields' names start with the methodology's id, so those of two calculators never mix.

    `target` holds the arguments of `calculations.indicate` that say whose decision this is.
    `initial` fills the form when it is opened, and `last` is what changes are marked against. Each
    holds `inputs` and `sources`, as an action does.
    """

    def __init__(
        self,
        request: PageRequest,
        target: Mapping[str, Any],
        initial: Mapping[str, Any],
        last: Mapping[str, Any],
        country: str | None,
    ) -> None:
        self._request, self._target = request, target
        self._calculations = request.book.calculations
        self.methodology = id = str(target["methodology"])
        self.reads_statistics = bool(built_in_calculator(id).recipes)
        self._shape = shape_of(self._calculations.schema(id))
        self.basis: Basis | None = None
        self.trial: Trial | None = None
        self.prefill: Prefill | None = None
        self.warnings: list[str] = []  # about the files that were just loaded
        self.download: Response | None = None
        self.error: BookError | None = None

        if is_posted := id in request.posted:
            self.form = request.form(self._shape, prefix=id)
            self._sources = Sources(request.posted.get(f"{id}.@sources", ""))
            self.tools = request.form(_TOOLS, prefix=f"{id}.@")
        else:
            self.form, self._sources = self._filled(initial)
            defaults = {"country": country, "year": request.today.year - 1}
            defaults = defaults if self.reads_statistics else {}
            self.tools = request.form_from(_TOOLS, defaults, f"{id}.@")
        self._has_last_review = bool(last.get("inputs") and target.get("rating"))
        try:
            self._run(report_faults=bool(initial.get("inputs")) and not is_posted)
        except BookError as error:
            self.error = error
            if not self.tools.faults:
                self.form.attach_faults(error)
        self._sources.show_in(self.form)
        self._last = ""
        if last.get("inputs"):
            earlier, sources = self._filled(last)
            self.form.mark_changes_since(earlier)
            self._last = fingerprint(_entries(earlier, sources))

    @property
    def hidden_fields(self) -> dict[str, str]:
        id = self.methodology
        own = {id: "present", f"{id}.@sources": self._sources.as_posted}
        return own | {"result": self._result, "last_inputs": self._last}

    @property
    def is_unchanged(self) -> bool:
        """Whether these are the last decision's inputs, as they were when the page was shown."""
        request = self._request
        last = request.posted.get("last_inputs") if request.is_submitted else self._last
        return fingerprint(self.entries()) == last

    def entries(self) -> dict[str, Any]:
        """Its part of the action."""
        return _entries(self.form, self._sources)

    def require_seen(self) -> None:
        """Refuse to go on with a result other than the one that the page showed."""
        if self._request.posted.get("result") != self._result:
            raise Refusal(
                RESULT_SEEN,
                "The inputs, or the grades that they read, have changed. Nothing was recorded yet.",
                "Check the result as it is now, then continue.",
            )

    @property
    def _result(self) -> str:
        return fingerprint(self.basis.model_dump()) if self.basis else ""

    def _filled(self, given: Mapping[str, Any]) -> tuple[Form, Sources]:
        form = self._request.form_from(self._shape, given.get("inputs"), self.methodology)
        sources = Sources()
        sources.add(form, given.get("sources"))
        return form, sources

    def _run(self, report_faults: bool) -> None:
        """Do what the pressed button asks, and calculate if the inputs allow it."""
        request, edit = self._request, self._request.posted.get("edit")
        try:
            self._load_inputs()
            self._load_statistics()
        finally:
            known = self._calculations.from_book(**self._target, inputs=self.form.data())
            self.form.fill_from_book(known)
        if edit == "source":
            self._add_source()
        if edit == "workbook":
            return self._write_workbook()
        try:
            self.form.require_readable()
            self.basis = self._calculations.indicate(**self._target, inputs=self.form.data())
        except InvalidInput:
            if edit == "trial" or request.files:
                self._try_with_gaps(known)
            elif report_faults or request.is_submitted or edit == "calculate":
                raise
        except BookError:
            if (
                report_faults
                or request.is_submitted
                or request.files
                or edit in ("calculate", "trial")
            ):
                raise

    def _try_with_gaps(self, known: Mapping[str, str]) -> None:
        self.form.require_readable()
        inputs = self.form.data()
        for path, value in known.items():
            put(inputs, path, value)
        self.trial = self._calculations.trial(self.methodology, inputs)

    def _load_inputs(self) -> None:
        """A file that the form cannot hold whole is refused, and what was typed stays."""
        for file in self._request.files.get("upload", ())[:1]:
            saved = self._calculations.read_inputs(Upload(*file), methodology=self.methodology)
            if faults := list(structure_faults(self._shape, saved.inputs)):
                raise InvalidInput(
                    f"The file is not an input to {self.methodology}, and was not loaded.",
                    "Correct the file and load it again.",
                    faults,
                )
            self.form, self._sources = self._filled(dict(saved))
            self.warnings += saved.warnings

    def _load_statistics(self) -> None:
        """Fill in what the files give, and keep every other entry."""
        files = [Upload(*file) for file in self._request.files.get("statistics", ())]
        if not files:
            if self._request.posted.get("edit") == "prefill":
                raise InvalidInput("No file is chosen.", "Choose the files that you downloaded.")
            return
        asked = self._tool_values("country", "year", remedy="Give it, and choose the files again.")
        self.prefill = found = self._calculations.prefill(self.methodology, files, **asked)
        inputs = self.form.data()
        for path in found.sources:
            put(inputs, path, value_at(found.inputs, path))
        for path, years in found.partial.items():
            put(inputs, path, (value_at(inputs, path) or {}) | years)
        self.form = self._request.form_from(self._shape, inputs, self.methodology)
        self._sources.add(self.form, found.sources)
        self.warnings += found.warnings

    def _add_source(self) -> None:
        given = self._tool_values("input", "source", remedy="Choose an input and name its source.")
        source = {"source": given["source"], "date": self.tools.data().get("date")}
        self._sources.add(self.form, {given["input"]: source})

    def _tool_values(self, *names: str, remedy: str) -> dict[str, Any]:
        given = self.tools.data()
        if faults := [Fault(name, "is required") for name in names if name not in given]:
            error = InvalidInput("A field is blank.", remedy, faults)
            self.tools.attach_faults(error)
            raise error
        return {name: given[name] for name in names}

    def _write_workbook(self) -> None:
        self.form.require_readable()
        rating = self._target["rating"] if self._has_last_review else None
        content = self._calculations.workbook(self.methodology, **self.entries(), rating=rating)
        name = f"{self._target.get('rating') or self.methodology}-inputs.xlsx"
        self.download = attachment(name, content, MEDIA_TYPES["xlsx"])


def _entries(form: Form, sources: Sources) -> dict[str, Any]:
    return {"inputs": form.data(), "sources": sources.data(form) or None}
