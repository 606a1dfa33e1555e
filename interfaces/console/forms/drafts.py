"""Keep a form's entries as a draft, and restore them when the form is opened again."""

import json
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from hashlib import sha256

from starlette.responses import Response

from ratingbook.domain.errors import Unavailable
from ratingbook.interfaces.console.page_request import PageRequest, go_to


class FormDraft:
    """Create it before the form, since it puts a saved draft in the place of posted fields.

    `key` names the piece of work: forms that share a key share a draft. The page shows
    `fields.draft_status`.
    """

    def __init__(self, request: PageRequest, key: str, title: str) -> None:
        self._request, self._key, self._title = request, key, title
        self.saved_at: datetime | None = None
        self.is_restored = self.has_failed = False
        self.untouched = ""  # a fingerprint of the form, for as long as nothing is typed in it
        if not request.is_post and (draft := request.book.drafts.get(key)):
            request.restore(draft.fields)
            self.saved_at, self.is_restored = draft.saved_at, True
        self._is_touched = request.has_entries and (
            request.posted.get("edit") != "switch"
            or request.upload is not None
            or request.posted.get("untouched") != _fingerprint(request.entries)
        )

    def keep(self, fields: Mapping[str, str]) -> Response | None:
        """Save the form as it now stands. Returns the response, if that was all that was asked."""
        request, edit = self._request, self._request.posted.get("edit")
        if edit == "discard":
            self.discard()
            return go_to(request.here())
        if not self._is_touched:
            self.untouched = _fingerprint(fields)
        elif request.is_post:
            self._save(fields)
        return Response(status_code=503 if self.has_failed else 204) if edit == "autosave" else None

    def discard(self) -> None:
        with suppress(Unavailable):  # the work may be recorded already, and that must be reported
            self._request.book.drafts.discard(self._key)

    def _save(self, fields: Mapping[str, str]) -> None:
        drafts, address = self._request.book.drafts, self._request.here()
        try:
            draft = drafts.save(self._key, title=self._title, address=address, fields=fields)
            self.saved_at = draft.saved_at
        except Unavailable:  # the entries are still in the page, which an error page would lose
            self.has_failed = True


def _fingerprint(fields: Mapping[str, str]) -> str:
    filled = sorted(pair for pair in fields.items() if pair[1])
    return sha256(json.dumps(filled).encode()).hexdigest()[:24]
