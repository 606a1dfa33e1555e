"""Which fields an action's form has, and what each of them offers."""

from collections.abc import Mapping
from dataclasses import replace

from ratingbook.application.agency.views import ScaleView
from ratingbook.application.methodologies.views import MethodologyView
from ratingbook.application.ratings.views import RatingView
from ratingbook.application.subjects.views import SubjectView
from ratingbook.domain.ratings.requests import REQUESTS
from ratingbook.domain.scales import SCA
from ratingbook.interfaces.console.forms.shapes import Shape, shape_of

_CORRECTION = Shape("prose", "correction", "Reason for the correction", required=True)


def action_shape(
    action: str,
    subject: SubjectView,
    rating: RatingView | None,
    scale: ScaleView,
    *,
    scales: Mapping[str, ScaleView],
    methodologies: Mapping[str, MethodologyView],
    correcting: bool,
) -> Shape:
    """`scales` and `methodologies` are those to choose from. With none, the field is left out."""
    shape = shape_of(REQUESTS[action]).without("action", "subject", "expected_version")
    shape = shape.without("inputs", "sources")  # the calculator's part of the form has these
    shape = shape.without(*(("outlook", "sca") if subject.issuer else ("expected",)))
    if rating:
        shape = shape.without("currency", "debt_class")
    if not scales:
        shape = shape.without("scale")
    if not methodologies:
        shape = shape.without("methodology")
    stays_under_one = bool(rating and rating.methodology) and not correcting
    shape = (
        shape.offering("grade", scale.default_grades if action == "default" else scale.grades)
        .offering("sca", list(SCA.all_grades))
        .offering("methodology", {id: each.title for id, each in methodologies.items()})
        .offering("scale", {id: each.name for id, each in scales.items() if each.grades})
        .with_field("methodology", help="", required=stays_under_one, blank="No methodology")
        .with_field("outlook", help="")
        .with_field("scale", help="", required=True)
        .with_field("currency", required=True)
        .with_field("deviation", label="Reason for the deviation", help="It is disclosed.")
        .with_field("exception", help="Only if the action makes one. Compliance sees it.")
        .with_field("documents", parts=(Shape("text", required=True),))
    )
    if action in ("assign", "revise") and scale.grades:
        shape = shape.with_field("grade", help="")
    if correcting:
        shape = shape.with_field("rationale", required=False)  # an imported action has none
        return replace(shape, parts=(*shape.parts, _CORRECTION))
    for name in ("outlook", "sca") if action in ("revise", "affirm") else ():
        if held := getattr(rating, name):
            shape = shape.with_field(name, blank=f"Keep {held}")
    return shape
