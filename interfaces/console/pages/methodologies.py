"""Methodologies: versions, the impact analysis, re-rating, deviations and notices."""

from operator import attrgetter
from typing import Any

from starlette.responses import Response

from ratingbook.application.impact import tables
from ratingbook.application.methodologies.views import MethodologyView, VersionView
from ratingbook.domain.errors import NotFound
from ratingbook.interfaces.console.downloads import table_file
from ratingbook.interfaces.console.page_request import PageRequest
from ratingbook.interfaces.console.paging import SortKeys, paged_list, sorted_as_asked
from ratingbook.interfaces.console.routing import Page

METHODOLOGY = "/methodologies/{methodology}"
VERSION = f"{METHODOLOGY}/versions/{{version}}"

_EFFECT_SORTS: SortKeys[Any] = {
    "name": lambda each: each.subject_name.casefold(),
    "outcome": lambda each: (each.notches or 0, each.outcome),
}
_RERATING_SORTS: SortKeys[Any] = {
    "name": lambda each: each.subject_name.casefold(),
    **{name: attrgetter(name) for name in ("status", "due_on", "assessed_on", "done_on")},
}


def methodologies(request: PageRequest) -> Response:
    book = request.book
    return request.show(
        "methodologies",
        methodologies=book.methodologies.list(**request.times).items,
        observed=book.ratings.count(under_observation=True, **request.times),
    )


def methodology(request: PageRequest) -> Response:
    return request.show("methodology", methodology=named(request))


def version(request: PageRequest) -> Response:
    found = named(request)
    chosen = version_named(request, found)
    others = [each.version for each in found.versions if each is not chosen]
    baseline = request.query.get("against") or _baseline(found, chosen)
    differences = []
    if baseline and found.has_calculator:
        compare = request.book.methodologies.compare
        differences = compare(found.id, baseline, chosen.version, **request.times)
    return request.show(
        "version",
        methodology=found,
        version=chosen,
        baseline=baseline,
        others=others,
        differences=differences,
    )


def impact(request: PageRequest) -> Response:
    found, query = named(request), request.query
    analysis = request.book.impact.analysis(
        found.id,
        request.path["version"],
        retrospective="retrospective" in query,
        unchanged="unchanged" in query,
        **request.times,
    )
    if format := query.get("format"):
        return table_file(tables.impact_table(analysis), format)
    page = paged_list(request, sorted_as_asked(request, analysis.effects, _EFFECT_SORTS))
    return request.show("impact", methodology=found, analysis=analysis, page=page)


def rerating(request: PageRequest) -> Response:
    found = named(request)
    report = request.book.impact.rerating(found.id, request.path["version"], **request.times)
    if format := request.query.get("format"):
        return table_file(tables.rerating_table(report), format)
    page = paged_list(request, sorted_as_asked(request, report.ratings, _RERATING_SORTS))
    return request.show("rerating", methodology=found, report=report, page=page)


def deviations(request: PageRequest) -> Response:
    query = request.query
    register = request.book.impact.deviations(
        query.get("methodology"), quarter=query.get("quarter"), **request.times
    )
    if format := query.get("format"):
        return table_file(tables.deviations_table(register), format)
    ids = [each.id for each in request.book.methodologies.list().items if each.has_calculator]
    return request.show("deviations", register=register, ids=ids)


def named(request: PageRequest) -> MethodologyView:
    return request.book.methodologies.get(request.path["methodology"], **request.times)


def version_named(request: PageRequest, methodology: MethodologyView) -> VersionView:
    versions = {each.version: each for each in methodology.versions}
    if (name := request.path["version"]) not in versions:
        raise NotFound(f"{methodology.id} has no version {name}.", f"It has {', '.join(versions)}.")
    return versions[name]


def _baseline(methodology: MethodologyView, version: VersionView) -> str | None:
    """The version before an adopted one; for any other, the one in force."""
    if version.status != "adopted":
        return methodology.version
    adoptions = (each for each in methodology.history if each.what.endswith("adopted"))
    names = [methodology.versions[0].version, *(each.details["version"] for each in adoptions)]
    place = names.index(version.version)
    return str(names[place - 1]) if place else None


PAGES = [
    Page("/methodologies", methodologies, timed=True),
    Page(METHODOLOGY, methodology, timed=True),
    Page(VERSION, version, timed=True),
    Page(f"{VERSION}/impact", impact, timed=True),
    Page(f"{VERSION}/rerating", rerating, timed=True),
    Page("/deviations", deviations, timed=True),
]
