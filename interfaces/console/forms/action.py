"""The form of any action on a rating, whether it is new or replaces a mistaken one."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from starlette.responses import Response

from ratingbook.application.agency.views import ScaleView
from ratingbook.application.methodologies.views import MethodologyView
from ratingbook.application.ratings.views import RatingView
from ratingbook.application.subjects.views import SubjectView
from ratingbook.domain.errors import BookError
from ratingbook.domain.governance.charters import BUILT_IN
from ratingbook.domain.ratings.requests import REQUESTS, DecisionRequest
from ratingbook.domain.scales import ACRA_NATIONAL, SCA
from ratingbook.interfaces.console.forms.calculator import CalculatorForm
from ratingbook.interfaces.console.forms.shapes import Shape, shape_of
from ratingbook.interfaces.console.page_request import PageRequest

_REASON = Shape("prose", "correction", "Reason for the correction", required=True)


class ActionForm:
    """`initial` fills the form when it is opened. Its `inputs` fill the calculator's part."""

    def __init__(
        self,
        request: PageRequest,
        action: str,
        subject: SubjectView,
        rating: RatingView | None,
        initial: Mapping[str, Any],
        *,
        correcting: bool = False,
    ) -> None:
        self._request, self.action, self.subject, self.rating = request, action, subject, rating
        self.correcting = correcting
        self._scales = {scale.id: scale for scale in request.book.agency.scales().items}
        decides = issubclass(REQUESTS[action], DecisionRequest)
        self._fitting = {m.id: m for m in self._methodologies()} if decides else {}
        if rating is None:
            first = next((id for id, each in self._fitting.items() if each.has_calculator), None)
            initial = {"methodology": first, "scale": ACRA_NATIONAL.id, "currency": "foreign"}
        given = request.posted if request.is_post else initial
        under = initial.get("methodology") if rating else None
        methodology = self._fitting.get(given.get("methodology") or under or "")
        self._fixed_scale = rating.scale if rating else methodology.scale if methodology else None
        self.scale = self._scale(self._fixed_scale or given.get("scale"))
        self.form = request.form(self._shape(is_under_one=bool(under)), initial)
        self.calculator = None
        if methodology and methodology.has_calculator and not self._stays_in_default():
            last = initial.get("inputs") if methodology.id == under else None
            self.calculator = CalculatorForm(request, methodology.id, self._target(), last)

    @property
    def in_range(self) -> list[str] | None:
        """The grades that need no reason. None if the calculator sets no limit."""
        basis = self.calculator.basis if self.calculator else None
        if basis and (result := basis.calculation) and result.best and result.worst:
            grades = self.scale.grades + self.scale.default_grades
            return grades[grades.index(result.best) : grades.index(result.worst) + 1]
        return [] if basis and basis.objection else None

    def answer(self, send: Callable[[dict[str, Any]], Response], **context: Any) -> Response:
        """Send the request if it was confirmed. Otherwise show the form, as it was typed."""
        error = self.calculator.error if self.calculator else None
        if self._request.is_submitted and error is None:
            try:
                return send(self._entries())
            except BookError as refused:
                error = refused
                self.form.attach_faults(refused)
        self._suggest_grade()
        forms = [self.form, *([self.calculator.form] if self.calculator else [])]
        return self._request.show("action", error, page=self, forms=forms, **context)

    def _entries(self) -> dict[str, Any]:
        entries = {"action": self.action, **self.form.data()}
        if self.calculator:
            self.calculator.require_seen()
            if self.correcting or self.action == "assign" or not self.calculator.is_unchanged:
                entries["inputs"] = self.calculator.form.data()
        self.form.require_filled()
        if self.action == "assign":
            entries |= {"subject": self.subject.id, "scale": self.scale.id}
            if self.rating:
                entries |= self.rating.model_dump(include={"currency", "debt_class"})
        return entries

    def _methodologies(self) -> list[MethodologyView]:
        kind = self.subject.kind or "issue"
        return [
            each
            for each in self._request.book.methodologies.list().items
            if (not each.has_calculator or BUILT_IN[each.id].rates == kind)
            and (self.rating is None or each.scale in (None, self.rating.scale))
        ]

    def _scale(self, id: str | None) -> ScaleView:
        return self._scales.get(id or "") or self._scales[ACRA_NATIONAL.id]

    def _stays_in_default(self) -> bool:
        grade = self.rating.grade if self.rating and not self.correcting else None
        return self.action == "affirm" and grade in self.scale.default_grades

    def _target(self) -> dict[str, Any]:
        typed = self.form.data()
        if self.rating:
            return {"rating": self.rating.id, "on": typed.get("on")}
        currency = typed.get("currency", "foreign")
        return {"subject": self.subject.id, "currency": currency, "on": typed.get("on")}

    def _shape(self, is_under_one: bool) -> Shape:
        shape = shape_of(REQUESTS[self.action])
        shape = shape.without("action", "subject", "inputs", "expected_version")
        shape = shape.without(*(("outlook", "sca") if self.subject.issuer else ("expected",)))
        if self.rating:
            shape = shape.without("currency", "debt_class")
        if self._fixed_scale:
            shape = shape.without("scale")
        if not self._fitting:
            shape = shape.without("methodology")
        grades = self.scale.default_grades if self.action == "default" else self.scale.grades
        shape = (
            shape.offering("grade", grades)
            .offering("sca", list(SCA.all_grades))
            .offering("methodology", list(self._fitting))
            .offering("scale", [id for id, scale in self._scales.items() if scale.grades])
            .with_field("methodology", help="", required=is_under_one, blank="No methodology")
            .with_field("scale", help="", required=True)
            .with_field("currency", required=True)
            .with_field("on", label="Date")
            .with_field("deviation", label="Reason for the deviation", help="It is disclosed.")
            .with_field("documents", parts=(Shape("text", required=True),))
        )
        if self.correcting:
            return replace(shape, parts=(*shape.parts, _REASON))
        for name in ("outlook", "sca") if self.action in ("revise", "affirm") else ():
            if held := getattr(self.rating, name):
                shape = shape.with_field(name, blank=f"Keep {held}")
        return shape

    def _suggest_grade(self) -> None:
        basis, grade = self.calculator.basis if self.calculator else None, self.form["grade"]
        if basis and basis.calculation and grade and grade.shape.required and not grade.text:
            held = self.rating.grade if self.rating and self.action == "revise" else None
            if basis.calculation.indicated != held:
                grade.text = basis.calculation.indicated or ""
