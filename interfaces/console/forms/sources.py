"""Where a calculator's inputs came from, as its form carries them from page to page."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import TypeAdapter, ValidationError

from ratingbook.domain.ratings.events import InputSource
from ratingbook.interfaces.console.forms.form import Field, Form
from ratingbook.interfaces.console.forms.submission import fingerprint

# By the input's path: its source, and a fingerprint of the value that the source gave.
_Carried = dict[str, tuple[InputSource, str]]
_JSON = TypeAdapter(_Carried)


class Sources:
    """A source stands for one value. Once that value is edited, the source is no longer sent."""

    def __init__(self, posted: str = "") -> None:
        try:
            self._carried = _JSON.validate_json(posted or "{}")
        except ValidationError:
            self._carried = {}

    @property
    def as_posted(self) -> str:
        return _JSON.dump_json(self._carried, exclude_none=True).decode()

    def add(self, form: Form, sources: Mapping[str, Any] | None) -> None:
        """These are the sources of the values that the form holds now."""
        for path, source in (sources or {}).items():
            if (field := form[path]) and field.meaning is not None:
                self._carried[path] = InputSource.model_validate(source), fingerprint(field.meaning)

    def show_in(self, form: Form) -> None:
        for _, field, source, holds in self._in(form):
            field.source, field.has_left_source = source, not holds

    def data(self, form: Form) -> dict[str, Any]:
        return {path: source.model_dump() for path, _, source, holds in self._in(form) if holds}

    def _in(self, form: Form) -> Iterator[tuple[str, Field, InputSource, bool]]:
        for path, (source, value) in self._carried.items():
            if (field := form[path]) and field.from_book is None:
                yield path, field, source, fingerprint(field.meaning) == value
