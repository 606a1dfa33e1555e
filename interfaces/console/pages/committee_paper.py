"""The committee paper: all that a member reads before voting, and the vote."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import islice
from typing import Any

from starlette.responses import Response

from ratingbook.application.calculations.peers import Peer
from ratingbook.application.committee.views import PaperItem
from ratingbook.domain.committee.requests import Vote
from ratingbook.domain.errors import InvalidInput, NotFound
from ratingbook.interfaces.console.forms.shapes import shape_of
from ratingbook.interfaces.console.forms.submission import form_step, seen_version
from ratingbook.interfaces.console.page_request import PageRequest, go_to
from ratingbook.interfaces.console.pages.cases import CASE, case_of, home_of
from ratingbook.interfaces.console.pages.ratings import scale_named
from ratingbook.interfaces.console.paging import paged_list
from ratingbook.interfaces.console.routing import form_page

_PEERS_SHOWN = 5
_MOST_TRIED = 200


def committee_paper(request: PageRequest) -> Response:
    case, cases = case_of(request), request.book.cases
    page = paged_list(request, case.items)
    paper = cases.paper(case.id, offset=page.offset, limit=page.size)
    round = seen_version(request, paper.round, "round")  # a vote is on the round that was read

    def vote(data: dict[str, Any]) -> Response:
        cases.vote(case.id, data["vote"], reason=data.get("reason"), round=round)
        return go_to(home_of(case), done="step")

    return form_step(
        request,
        shape_of(Vote).only("vote", "reason"),
        vote,
        template="committee_paper",
        case=case,
        paper=paper,
        page=page,
        round=round,
        peers=_peers_by_item(request, paper.items, case.ratings),
    )


def _peers_by_item(
    request: PageRequest, items: Sequence[PaperItem], own: Collection[str]
) -> dict[int, list[Peer]]:
    @cache
    def nearest(methodology: str, scale: str, grade: str) -> list[Peer]:
        grades = scale_named(request, scale).grades
        if grade not in grades:
            return []
        by_distance = sorted(grades, key=lambda g: abs(grades.index(g) - grades.index(grade)))
        found = (p for g in by_distance for p in _calculated(request, methodology, g, own))
        return sorted(islice(found, _PEERS_SHOWN), key=lambda p: grades.index(p.rating.grade or ""))

    return {
        item.number: nearest(basis.methodology, item.preview.scale, item.preview.after.grade or "")
        for item in items
        if (basis := item.preview.basis) and basis.calculation
    }


def _calculated(
    request: PageRequest, methodology: str, grade: str, own: Collection[str]
) -> Iterator[Peer]:
    """Active ratings at that grade, other than the case's own."""
    limit = min(len(own) + _PEERS_SHOWN, _MOST_TRIED)
    ratings = request.book.ratings.list(
        methodology=methodology, grade=grade, status="active", limit=limit
    )
    for rating in ratings.items:
        with suppress(InvalidInput, NotFound):  # an imported rating has no calculation
            if rating.id not in own and rating.grade == grade:
                yield from request.book.calculations.peers([rating.id]).peers


PAGES = [form_page(f"{CASE}/paper", committee_paper, "read")]
