"""People name a subject by its id, LEI or ISIN, and a rating by its own id or by its subject."""

from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.domain.errors import InvalidInput, NotFound, did_you_mean
from ratingbook.domain.people.user import User
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.subjects.subject import Subject
from ratingbook.domain.values import Name, Value, parse


class _Named(Value):
    name: Name


def clean(name: str, what: str = "The name") -> str:
    return parse(_Named, {"name": name}, what).name


def find_subject(session: ReadSession, name: str) -> Subject:
    name = clean(name)
    if session.load(Subject, name).exists:
        return session.subject(name)
    ids = session.db.subjects.with_code("".join(name.split()).upper())
    if len(ids) > 1:
        raise InvalidInput(f"{name} names {len(ids)} subjects.", f"Give one id: {_some(ids)}.")
    return session.subject(ids[0] if ids else name)


def subject_id(session: ReadSession, name: str | None) -> str | None:
    """For a filter: a name that is no subject's simply matches nothing."""
    try:
        return find_subject(session, name).key if name else None
    except NotFound:
        return name


def find_rating(session: ReadSession, name: str) -> Rating:
    name = clean(name)
    if (rating := session.load(Rating, name)).exists:
        return rating
    session.require_known_then(Rating, name)
    try:
        subject = find_subject(session, name)
    except NotFound:
        session.require_known_then(Subject, name)
        near = session.db.subjects.resembling(name.partition(".")[0])
        ids = [each.id for id in near for each in session.db.ratings.of_subject(id)]
        hint = did_you_mean(name, ids if "." in name else near)
        raise NotFound(
            f"There is no rating, entity or issue {name}.",
            hint or "Give a rating's id, or its subject's id, LEI or ISIN.",
        ) from None
    ids = [each.id for each in session.ratings_of(subject.key)]
    ids = [id for id in ids if session.load(Rating, id).exists]
    ids = [id for id in ids if session.load(Rating, id).timeline.current] or ids  # not all voided
    if not ids:
        for each in session.ratings_of(subject.key):
            session.require_known_then(Rating, each.id)
        raise NotFound(f"{subject.key} has no rating.", "Assign one first.")
    if len(ids) > 1:
        raise InvalidInput(f"{name} has {len(ids)} ratings.", f"Give one id: {_some(ids)}.")
    return session.load(Rating, ids[0])


def _some(ids: list[str]) -> str:
    return ", ".join(ids[:20]) + (" and more" if len(ids) > 20 else "")


def require_known_person(session: ReadSession, name: str | None) -> None:
    """For a filter by person, where a misspelt name would give an empty list that looks true."""
    if name is None or name == session.actor.name or session.load_for_rules(User, name).exists:
        return
    if not session.db.ratings.has_acted(name):
        hint = did_you_mean(name, [*session.db.events.keys(User), *session.db.ratings.analysts()])
        raise NotFound(
            f"{name} is no user, and has never acted on a rating.", hint or "Check the spelling."
        )
