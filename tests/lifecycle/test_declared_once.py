"""What is derived from the requests and events stays in step with them."""

from inspect import signature
from typing import get_args, get_type_hints

import pytest

from ratingbook.application.publication.allow_list import FEED_TOPICS
from ratingbook.application.ratings.actions import Actions
from ratingbook.domain.ratings.events import EVENT_FOR
from ratingbook.domain.ratings.requests import REQUESTS
from ratingbook.domain.ratings.rules import ALLOWED_WHEN
from ratingbook.domain.vocabulary import Move
from ratingbook.infrastructure.storage.event_store.mapper import all_event_types
from ratingbook.interfaces import InvalidInput
from tests.given import WHY, actions, rated


def test_every_action_has_its_event_its_rule_and_its_name_in_a_history():
    assert {*REQUESTS} == {*EVENT_FOR} == {*ALLOWED_WHEN} == {*get_args(Move)} - {"expire"}


@pytest.mark.parametrize("action", REQUESTS)
def test_each_method_takes_just_the_fields_of_its_request(action):
    method = getattr(Actions, action)
    (options,) = get_args(get_type_hints(method)["options"])
    taken = {*signature(method).parameters, *options.__annotations__}
    fields = {*REQUESTS[action].model_fields} - {"action"}
    always_refused = {"outlook"} if action == "finalize" else set()

    assert taken - {"self", "rating", "options", "idempotency_key"} == fields - always_refused


@pytest.mark.parametrize("stray", [{"action": "default"}, {"subject": "other"}])
def test_an_option_cannot_turn_a_method_into_another_action(book, stray):
    rated(book)
    with pytest.raises(InvalidInput):
        book.actions.affirm("bank", **stray, **WHY)
    assert actions(book, "bank") == ["assign"]


def test_the_allow_list_names_only_real_events_and_none_about_people_or_cases():
    assert {*all_event_types()} >= FEED_TOPICS
    assert not [t for t in FEED_TOPICS if t.startswith(("user.", "case.", "conflict."))]
