"""Methodologies: versions, the impact analysis, re-rating, deviations and notices."""

from starlette.responses import Response

from ratingbook.application.impact import tables
from ratingbook.application.methodology_views import MethodologyView, VersionView
from ratingbook.application.paging import page_in
from ratingbook.domain.errors import NotFound
from ratingbook.interfaces.console.downloads import table_file
from ratingbook.interfaces.console.routing import Page
from ratingbook.interfaces.console.visit import PAGE_SIZE, Visit

METHODOLOGY = "/methodologies/{methodology}"
VERSION = f"{METHODOLOGY}/versions/{{version}}"


def methodologies(visit: Visit) -> Response:
    book = visit.book
    return visit.show(
        "methodologies",
        methodologies=book.methodologies.list(**visit.times).items,
        observed=book.ratings.count(under_observation=True, **visit.times),
    )


def methodology(visit: Visit) -> Response:
    return visit.show("methodology", methodology=named(visit))


def version(visit: Visit) -> Response:
    found = named(visit)
    chosen = version_named(visit, found)
    others = [each.version for each in found.versions if each is not chosen]
    baseline = visit.query.get("against") or _baseline(found, chosen)
    differences = []
    if baseline and found.has_calculator:
        compare = visit.book.methodologies.compare
        differences = compare(found.id, baseline, chosen.version, **visit.times)
    return visit.show(
        "version",
        methodology=found,
        version=chosen,
        baseline=baseline,
        others=others,
        differences=differences,
    )


def impact(visit: Visit) -> Response:
    found, query = named(visit), visit.query
    analysis = visit.book.impact.analysis(
        found.id,
        visit.path["version"],
        retrospective="retrospective" in query,
        unchanged="unchanged" in query,
        **visit.times,
    )
    if format := query.get("format"):
        return table_file(tables.impact_table(analysis), format)
    numbered = [*enumerate(analysis.effects)]
    page = page_in(numbered, PAGE_SIZE, query.get("cursor"), lambda each: str(each[0]))
    return visit.show("impact", methodology=found, analysis=analysis, page=page)


def rerating(visit: Visit) -> Response:
    found = named(visit)
    report = visit.book.impact.rerating(found.id, visit.path["version"], **visit.times)
    if format := visit.query.get("format"):
        return table_file(tables.rerating_table(report), format)
    page = page_in(report.ratings, PAGE_SIZE, visit.query.get("cursor"), lambda each: each.rating)
    return visit.show("rerating", methodology=found, report=report, page=page)


def deviations(visit: Visit) -> Response:
    query = visit.query
    register = visit.book.impact.deviations(
        query.get("methodology"), quarter=query.get("quarter"), **visit.times
    )
    if format := query.get("format"):
        return table_file(tables.deviations_table(register), format)
    ids = [each.id for each in visit.book.methodologies.list().items if each.has_calculator]
    return visit.show("deviations", register=register, ids=ids)


def named(visit: Visit) -> MethodologyView:
    return visit.book.methodologies.get(visit.path["methodology"], **visit.times)


def version_named(visit: Visit, methodology: MethodologyView) -> VersionView:
    versions = {each.version: each for each in methodology.versions}
    if (name := visit.path["version"]) not in versions:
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
