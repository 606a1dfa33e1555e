"""The form of any action on a rating: a new one, an item of a case, or a replacement."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from starlette.responses import Response

from ratingbook.application.agency.views import ScaleView
from ratingbook.application.methodologies.views import MethodologyView
from ratingbook.application.ratings.views import RatingView, Situation
from ratingbook.application.subjects.views import SubjectView
from ratingbook.domain.errors import BookError, NotFound, did_you_mean
from ratingbook.domain.governance.charters import BUILT_IN
from ratingbook.domain.ratings.requests import REQUESTS, DecisionRequest
from ratingbook.domain.scales import ACRA_NATIONAL
from ratingbook.interfaces.console.forms.action_shape import action_shape
from ratingbook.interfaces.console.forms.calculator import CalculatorForm
from ratingbook.interfaces.console.forms.drafts import FormDraft
from ratingbook.interfaces.console.forms.form import Form
from ratingbook.interfaces.console.forms.shapes import Shape
from ratingbook.interfaces.console.forms.submission import seen_version
from ratingbook.interfaces.console.page_request import PageRequest

Item = dict[str, Any]  # of a batch: one action, with the rating or subject that it is for


class ActionForm:
    """Build it with `for_rating` or `for_subject`, and then call `respond`.

    `initial` is an item that fills the form when it is opened. `draft_key` names the draft that
    keeps its entries; by default that is the page's address. `without` names fields to leave out.
    The calculator supposes that the actions in `after` come first.
    """

    def __init__(
        self,
        request: PageRequest,
        action: str,
        subject: SubjectView,
        rating: RatingView | None,
        initial: Mapping[str, Any],
        *,
        situation: Situation | None = None,
        correcting: bool = False,
        draft_key: str | None = None,
        without: Sequence[str] = (),
        after: Sequence[Item] = (),
    ) -> None:
        self._request, self.action, self.subject, self.rating = request, action, subject, rating
        self.situation, self.correcting, self._after = situation, correcting, after
        title = f"{'Replace' if correcting else action.capitalize()}: {subject.name}"
        self.draft = FormDraft(request, draft_key or request.here(), title)
        self.version = seen_version(request, rating.version) if rating else None

        fitting = self._fitting_methodologies()
        if rating is None and not initial:
            first = next((id for id, each in fitting.items() if each.has_calculator), None)
            initial = {"methodology": first}
        initial = {"scale": ACRA_NATIONAL.id, "currency": "foreign", **initial}
        self._initial = initial
        given = {**initial, **request.posted}
        methodology = fitting.get(given.get("methodology") or "")

        scales = {scale.id: scale for scale in request.book.agency.scales().items}
        fixed_scale = rating.scale if rating else methodology.scale if methodology else None
        self.scale: ScaleView = scales.get(fixed_scale or given["scale"], scales[ACRA_NATIONAL.id])
        shape = action_shape(
            action,
            subject,
            rating,
            self.scale,
            scales={} if fixed_scale else scales,
            methodologies=fitting,
            correcting=correcting,
        )
        self.form = self._read(shape.without(*without), initial)
        self.calculator = None
        if methodology and methodology.has_calculator and not self._stays_in_default():
            self.calculator = self._calculator(methodology.id, initial)

    @classmethod
    def for_rating(
        cls,
        request: PageRequest,
        rating: str,
        action: str,
        initial: Mapping[str, Any] | None = None,
        *,
        draft_key: str | None = None,
        without: Sequence[str] = (),
        after: Sequence[Item] = (),
    ) -> "ActionForm":
        if action not in REQUESTS:
            raise NotFound(f"There is no action {action}.", did_you_mean(action, REQUESTS))
        situation = request.book.ratings.situation(rating)
        view = situation.rating
        present = {"methodology": view.methodology, "estimate": view.estimate or None}
        item = present | {key: value for key, value in (initial or {}).items() if value is not None}
        subject = request.book.subjects.get(view.subject)
        return cls(
            request,
            action,
            subject,
            view,
            item,
            situation=situation,
            draft_key=draft_key,
            without=without,
            after=after,
        )

    @classmethod
    def for_subject(
        cls,
        request: PageRequest,
        subject: str,
        initial: Mapping[str, Any] | None = None,
        *,
        draft_key: str | None = None,
        without: Sequence[str] = (),
        after: Sequence[Item] = (),
    ) -> "ActionForm":
        """The form of a first rating."""
        found = request.book.subjects.get(subject)
        return cls(
            request,
            "assign",
            found,
            None,
            initial or {},
            draft_key=draft_key,
            without=without,
            after=after,
        )

    def respond(
        self,
        send: Callable[[Item], Response],
        *,
        button: str,
        switch_to: Callable[[str], str] | None = None,
        **context: Any,
    ) -> Response:
        """Pass the item to `send` if the form was submitted. Otherwise show the form as typed.

        If `send` redirects, the work is done and its draft is discarded. `switch_to` gives the
        address of the same form for another action. The context may set the page's `title`,
        its `back` link, and `other_buttons`: labels, by the value that they post as `button`.
        """
        error = self.calculator.error if self.calculator else None
        if self._request.is_submitted and error is None:
            try:
                response = send(self._item())
            except BookError as refused:
                error = refused
                self.form.attach_faults(refused)
            else:
                if "location" in response.headers:
                    self.draft.discard()
                else:
                    self.draft.keep(self._fields())
                return response
        self._suggest_grade()
        download = self.calculator.download if self.calculator else None
        return (
            self.draft.keep(self._fields())
            or download
            or self._request.show(
                "action", error, page=self, button=button, switch_to=switch_to, **context
            )
        )

    def changes(self) -> Item:
        """The fields that differ from `initial`, with None for one that was cleared."""
        before, now = (
            self._request.form_from(self.form.shape, self._initial).data(),
            self.form.data(),
        )
        changes = {key: now.get(key) for key in before | now if now.get(key) != before.get(key)}
        if self.calculator and not self.calculator.is_unchanged:
            changes |= self.calculator.entries()
        return changes

    @property
    def forms(self) -> list[Form]:
        return [
            self.form,
            *([self.calculator.form, self.calculator.tools] if self.calculator else []),
        ]

    @property
    def in_range(self) -> list[str] | None:
        """The grades that need no reason. None if the calculator sets no limit."""
        basis = self.calculator.basis if self.calculator else None
        if basis and (result := basis.calculation) and result.best and result.worst:
            grades = self.scale.grades + self.scale.default_grades
            return grades[grades.index(result.best) : grades.index(result.worst) + 1]
        return [] if basis and basis.objection else None

    @property
    def hidden_fields(self) -> dict[str, str]:
        """The page's own state, and the entries that were typed for another action or methodology.

        Those are carried along, so that they are still there if the user goes back.
        """
        shown = {part.name for part in self.form.shape.parts}
        state = {"version": str(self.version or "")}
        if self.calculator:
            shown.add(self.calculator.methodology)
            state |= self.calculator.hidden_fields
        entries = self._request.entries.items()
        return {name: text for name, text in entries if _root(name) not in shown} | state

    @property
    def has_unused_inputs(self) -> bool:
        used = self.calculator.methodology if self.calculator else None
        return any(id != used and id in self._request.posted for id in BUILT_IN)

    def _fields(self) -> dict[str, str]:
        typed = {name: text for form in self.forms for name, text in form.posted_fields().items()}
        return self.hidden_fields | typed

    def _item(self) -> Item:
        item = {"action": self.action, **self.form.data()}
        if self.calculator:
            self.calculator.require_seen()
            if self.action == "assign" or not self.calculator.is_unchanged:
                item |= self.calculator.entries()
        self.form.require_filled()
        if self.action == "assign":
            item |= {"subject": self.subject.id, "scale": self.scale.id}
            if self.rating:
                item |= self.rating.model_dump(include={"currency", "debt_class"})
        elif self.rating:
            item["rating"] = self.rating.id
        return item | ({"expected_version": self.version} if self.rating else {})

    def _read(self, shape: Shape, initial: Mapping[str, Any]) -> Form:
        """After a switch of action, the fields that the last form lacked start from `initial`."""
        request = self._request
        if request.has_entries and not request.is_submitted:
            posted = set(map(_root, request.posted))
            fresh = request.form_from(shape, initial).posted_fields()
            request.posted |= {k: text for k, text in fresh.items() if _root(k) not in posted}
        return request.form(shape, initial)

    def _calculator(self, methodology: str, initial: Mapping[str, Any]) -> CalculatorForm:
        typed = self.form.data()
        target: dict[str, Any] = {"methodology": methodology, "on": typed.get("on")}
        target |= {"after": self._after} if self._after else {}
        if self.rating:
            target["rating"] = self.rating.id
        else:
            target |= {"subject": self.subject.id, "currency": typed.get("currency", "foreign")}
        own = initial if initial.get("methodology") == methodology and initial.get("inputs") else {}
        last: Mapping[str, Any] = own if self.correcting else {}
        if self.situation and self.situation.rating.methodology == methodology:
            basis = self._request.book.ratings.explain(self.situation.rating.id).basis
            last = {"inputs": self.situation.inputs, "sources": basis and basis.sources}
        return CalculatorForm(self._request, target, own or last, last, self.subject.country)

    def _fitting_methodologies(self) -> dict[str, MethodologyView]:
        if not issubclass(REQUESTS[self.action], DecisionRequest):
            return {}
        kind = self.subject.kind or "issue"
        return {
            each.id: each
            for each in self._request.book.methodologies.list().items
            if each.version
            and (not each.has_calculator or BUILT_IN[each.id].rates == kind)
            and (self.rating is None or each.scale in (None, self.rating.scale))
        }

    def _stays_in_default(self) -> bool:
        grade = self.rating.grade if self.rating and not self.correcting else None
        return self.action == "affirm" and grade in self.scale.default_grades

    def _suggest_grade(self) -> None:
        basis, grade = self.calculator.basis if self.calculator else None, self.form["grade"]
        if basis and basis.calculation and grade and grade.shape.required and not grade.text:
            held = self.rating.grade if self.rating and self.action == "revise" else None
            if basis.calculation.indicated != held:
                grade.text = basis.calculation.indicated or ""


def _root(name: str) -> str:
    return name.partition(".")[0]
