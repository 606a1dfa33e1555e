"""A calculator's part of a decision's form: its inputs, and what they indicate."""

from collections.abc import Mapping
from typing import Any

from ratingbook.domain.errors import BookError, InvalidInput, Refusal, Rule
from ratingbook.domain.ratings.events import Basis
from ratingbook.interfaces.console.forms.shapes import shape_of
from ratingbook.interfaces.console.forms.submission import fingerprint
from ratingbook.interfaces.console.forms.values import structure_faults
from ratingbook.interfaces.console.page_request import PageRequest

RESULT_SEEN = Rule("result-seen", "the console")
_PREFIX = "inputs"


class CalculatorForm:
    """`target` says whose decision it is, in the arguments of `calculations.indicate`."""

    def __init__(
        self,
        request: PageRequest,
        methodology: str,
        target: Mapping[str, Any],
        last: Mapping[str, Any] | None,
    ) -> None:
        self._request, self._target = request, {**target, "methodology": methodology}
        self.methodology = methodology
        self.basis: Basis | None = None
        self.error: BookError | None = None
        shape = shape_of(request.book.calculations.schema(methodology))
        is_same_form = request.posted.get("inputs_of") == methodology
        if is_same_form:
            self.form = request.form(shape, prefix=_PREFIX)
        else:
            self.form = request.form_from(shape, last, _PREFIX)
        try:
            self._calculate()
        except BookError as error:
            asked = (
                request.is_submitted or request.posted.get("edit") == "calculate" or request.upload
            )
            if asked or (last and not request.is_post):
                self.error = error
                self.form.attach_faults(error)
        if is_same_form and request.posted.get("edit") == "catch-up":
            self.prefilled = ""  # the last decision is now another, perhaps on other inputs
        elif is_same_form:
            self.prefilled = request.posted.get("prefilled", "")
        else:
            self.prefilled = fingerprint(self.form.data()) if last and not request.upload else ""

    @property
    def result(self) -> str:
        """Stands for what the page showed, so that nothing else can be confirmed."""
        return fingerprint(self.basis.model_dump()) if self.basis else ""

    @property
    def is_unchanged(self) -> bool:
        return fingerprint(self.form.data()) == self.prefilled

    def require_seen(self) -> None:
        if self.error:
            raise self.error
        if self._request.posted.get("result") != self.result:
            raise Refusal(
                RESULT_SEEN,
                "The inputs, or the grades that they read, have changed. Nothing was recorded yet.",
                "Check the result as it is now, then confirm.",
            )

    def _calculate(self) -> None:
        calculations = self._request.book.calculations
        try:
            self._take_upload()
        finally:
            known = calculations.from_book(**self._target, inputs=self.form.data())
            self.form.fill_from_book(known)
        self.form.require_distinct_keys()
        self.basis = calculations.indicate(**self._target, inputs=self.form.data())

    def _take_upload(self) -> None:
        """A file that the form cannot hold whole is refused, and what was typed stays."""
        if (data := self._request.document()) is None:
            return
        if faults := list(structure_faults(self.form.shape, data)):
            raise InvalidInput(
                f"The file is not an input to {self.methodology}, and was not loaded.",
                "Correct the file and load it again.",
                faults,
            )
        self.form = self._request.form_from(self.form.shape, data, _PREFIX)
