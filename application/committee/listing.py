"""The list of cases that one reader may know of."""

from typing import Literal

from pydantic import Field

from ratingbook.application.committee.looking import record_looks
from ratingbook.application.committee.lookup import key_after, rating_id, reader_of
from ratingbook.application.committee.ports import CaseSearch
from ratingbook.application.committee.presenting import case_summary, public_view
from ratingbook.application.committee.views import CaseSummary
from ratingbook.application.common.context import Context
from ratingbook.application.common.lookup import subject_id
from ratingbook.application.common.paging import Page, one_more, page_of
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.domain.committee.case import OPEN, Case, CaseStatus
from ratingbook.domain.committee.published import PublishedCase
from ratingbook.domain.values import Name, Value


class CaseFilter(Value):
    status: CaseStatus | Literal["open"] | None = Field(
        None, description="`open` is any but published and abandoned."
    )
    rating: Name | None = Field(None, description="Only cases with an action on this rating.")
    entity: Name | None = Field(None, description="Only cases about this entity or its issues.")
    waiting_for_me: bool = Field(False, description="Only cases in which it is your turn.")


def list_cases(
    context: Context, only: CaseFilter, limit: int | None, cursor: str | None
) -> Page[CaseSummary]:
    name, wanted = context.actor.name, one_more(limit)
    found, unseen = [], set()
    with context.reading() as session:
        most = None if only.waiting_for_me else wanted
        for _, id in session.db.cases.find(_search(session, only), key_after(cursor), most):
            session.release_if_full()
            if (case := session.load(Case, id)).exists:
                found.append(case_summary(context, session, case))
                unseen |= {id} if case.is_first_look(name) else set()
            elif (published := session.load(PublishedCase, id)).exists:
                shown = dict(public_view(published.record))
                found.append(CaseSummary(**{key: shown[key] for key in CaseSummary.model_fields}))
    if only.waiting_for_me:
        found = [each for each in found if any(name in wait.who for wait in each.waiting_for)]
    page = page_of(found, limit, lambda each: [each.opened_at.isoformat(), each.id])
    record_looks(context, (each.id for each in page.items if each.id in unseen))
    return page


def _search(session: ReadSession, only: CaseFilter) -> CaseSearch:
    status = only.status or ("open" if only.waiting_for_me else None)
    return CaseSearch(
        reader=session.actor.name if only.waiting_for_me else reader_of(session),
        statuses=() if status is None else OPEN if status == "open" else (status,),
        rating=rating_id(session, only.rating),
        entity=subject_id(session, only.entity),
    )
