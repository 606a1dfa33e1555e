"""A calculator's part of a decision's form: its inputs, and what they indicate."""

from collections.abc import Mapping
from typing import Any

from ratingbook.domain.errors import BookError, InvalidInput, Refusal, Rule
from ratingbook.domain.ratings.events import Basis
from ratingbook.interfaces.console.forms.form import Form
from ratingbook.interfaces.console.forms.shapes import shape_of
from ratingbook.interfaces.console.forms.submission import fingerprint
from ratingbook.interfaces.console.forms.values import structure_faults
from ratingbook.interfaces.console.page_request import PageRequest

RESULT_SEEN = Rule("result-seen", "the console")


class CalculatorForm:
    """Its fields' names start with the methodology's id, so those of two calculators never mix.

    `target` holds the arguments of `calculations.indicate` that say whose decision this is.
    `initial` fills the form when it is opened, and `last` is what changes are marked against. Each
    holds `inputs`, as an action does.
    """

    def __init__(
        self,
        request: PageRequest,
        target: Mapping[str, Any],
        initial: Mapping[str, Any],
        last: Mapping[str, Any],
    ) -> None:
        self._request, self._target = request, target
        self.methodology: str = target["methodology"]
        self._shape = shape_of(request.book.calculations.schema(self.methodology))
        self.basis: Basis | None = None
        self.error: BookError | None = None
        if is_posted := self.methodology in request.posted:
            self.form = request.form(self._shape, prefix=self.methodology)
        else:
            self.form = self._form_from(initial.get("inputs"))
        try:
            self._calculate()
        except BookError as error:
            asked = request.is_submitted or request.posted.get("edit") == "calculate"
            if asked or request.upload or (initial.get("inputs") and not is_posted):
                self.error = error
                self.form.attach_faults(error)
        self._last = ""
        if last.get("inputs"):
            earlier = self._form_from(last["inputs"])
            self.form.mark_changes_since(earlier)
            self._last = fingerprint({"inputs": earlier.data()})

    @property
    def hidden_fields(self) -> dict[str, str]:
        return {self.methodology: "present", "result": self._result, "last_inputs": self._last}

    @property
    def is_unchanged(self) -> bool:
        """Whether these are the last decision's inputs, as they were when the page was shown."""
        request = self._request
        last = request.posted.get("last_inputs") if request.is_submitted else self._last
        return fingerprint(self.entries()) == last

    def entries(self) -> dict[str, Any]:
        """Its part of the action."""
        return {"inputs": self.form.data()}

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

    def _form_from(self, inputs: object) -> Form:
        return self._request.form_from(self._shape, inputs, self.methodology)

    def _calculate(self) -> None:
        calculations = self._request.book.calculations
        try:
            self._load_upload()
        finally:
            self.form.fill_from_book(
                calculations.from_book(**self._target, inputs=self.form.data())
            )
        self.form.require_readable()
        self.basis = calculations.indicate(**self._target, inputs=self.form.data())

    def _load_upload(self) -> None:
        """A file that the form cannot hold whole is refused, and what was typed stays."""
        if (data := self._request.document()) is None:
            return
        if faults := list(structure_faults(self._shape, data)):
            raise InvalidInput(
                f"The file is not an input to {self.methodology}, and was not loaded.",
                "Correct the file and load it again.",
                faults,
            )
        self.form = self._form_from(data)
