"""What every route checks before it runs, and the answer where there is no route."""

import inspect
from collections import Counter
from collections.abc import Callable, Coroutine, Iterator, Sequence
from functools import wraps
from http import HTTPMethod
from typing import Any, get_args, get_origin
from urllib.parse import unquote, urlencode

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.dependencies.models import Dependant
from fastapi.routing import APIRoute
from pydantic import BaseModel
from starlette.routing import BaseRoute, Mount, Route, request_response

from ratingbook.domain.errors import Fault, InvalidInput, NotFound, did_you_mean
from ratingbook.domain.people.permissions import roles_with
from ratingbook.interfaces.http.access import Caller
from ratingbook.interfaces.http.bodies import JsonBody
from ratingbook.interfaces.http.idempotency import HEADER, answer_once
from ratingbook.interfaces.http.paths import API, is_confidential
from ratingbook.interfaces.http.threads import readers, writers


class ApiRoute(APIRoute):
    """Checks the permission, then the query's keys. A route that names none cannot be made."""

    def __init__(self, path: str, endpoint: Callable[..., Any], **options: Any) -> None:
        super().__init__(path, self._in_a_thread(endpoint), **options)
        parts = [*_with_dependencies(self.dependant)]
        callers = [part.call for part in parts if isinstance(part.call, Caller)]
        if len(callers) != 1:
            raise TypeError(f"{path} needs one `book` parameter, of a type from http.access.")
        self.permission = callers[0].permission
        self.roles = roles_with(self.permission)
        self.open_to_all = self.permission == "read"
        # What every role may do writes nothing, even as a POST: a calculation, for one. But cases
        # go by who is in them, not by role.
        by_role = not is_confidential(path)
        self.writes = self.methods != {"GET"} and not (self.open_to_all and by_role)
        # A rating action stores its key with its event, so its route takes the header itself.
        self.takes_key = any(h.alias == HEADER for part in parts for h in part.header_params)
        self.json_body = next((p.call for p in parts if isinstance(p.call, JsonBody)), None)
        self._query_types = {key: kind for part in parts for key, kind in _query_types(part)}

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def checked(request: Request) -> Response:
            scope = request.scope
            scope["book"].actor.require(self.permission)
            scope["path_params"] = {k: unquote(v) for k, v in scope["path_params"].items()}
            if scope["query_string"]:
                scope["query_string"] = self._checked_query(request.query_params.multi_items())
                request = Request(scope, request.receive)
            if self.methods != {"GET"} and HEADER in request.headers:
                if not self.takes_key:
                    return await answer_once(request, handle)
                await readers.run(scope["book"].requests.require_unused, request.headers[HEADER])
            return await handle(request)

        return checked

    def _in_a_thread(self, endpoint: Callable[..., Any]) -> Callable[..., Any]:
        """FastAPI would change threads twice, which costs more than most reads."""
        if inspect.iscoroutinefunction(endpoint):
            return endpoint

        @wraps(endpoint)
        async def run(**arguments: Any) -> Any:
            return await (writers if self.writes else readers).run(endpoint, **arguments)

        return run

    def _checked_query(self, pairs: list[tuple[str, str]]) -> bytes:
        """A key with no value, as a form sends it, is as good as left out."""
        faults, known = [], self._query_types
        for key, count in Counter(key for key, _ in pairs).items():
            if key not in known:
                hint = did_you_mean(key, known) or f"Known keys: {', '.join(known) or 'none'}."
                faults.append(Fault(key, f"is not a known key. {hint}"))
            elif count > 1 and not _is_list(known[key]):
                faults.append(Fault(key, "is given more than once"))
        if faults:
            count_of = "1 problem" if len(faults) == 1 else f"{len(faults)} problems"
            raise InvalidInput(f"The query has {count_of}.", "Correct it and try again.", faults)
        return urlencode([(key, value) for key, value in pairs if value]).encode()


def api_router(tag: str, prefix: str = API) -> APIRouter:
    """A route's docstring is its summary and description in OpenAPI, and its name is its id."""
    return APIRouter(
        prefix=prefix,
        tags=[tag],
        route_class=ApiRoute,
        generate_unique_id_function=lambda route: route.name,
    )


def no_such_route(routes: Sequence[ApiRoute]) -> list[BaseRoute]:
    """Takes what is left under /api, so that none of it falls through to the console."""

    async def refuse(request: Request) -> Response:
        prefix = request.scope["root_path"].removesuffix(API)  # the mount has added that
        path = request.scope["path"].removeprefix(prefix)
        methods = {m for each in routes if each.path_regex.match(path) for m in each.methods or ()}
        if allowed := ", ".join(sorted(methods)):
            problem = f"That path does not take {request.method}. Use {allowed}."
            raise HTTPException(405, problem, {"Allow": allowed})
        hint = did_you_mean(path, [route.path for route in routes])
        raise NotFound("There is no such route.", hint or "/docs lists them.")

    bare = Route(API, refuse, methods=[*HTTPMethod], include_in_schema=False)
    return [bare, Mount(API, request_response(refuse))]


def _with_dependencies(dependant: Dependant) -> Iterator[Dependant]:
    yield dependant
    for each in dependant.dependencies:
        yield from _with_dependencies(each)


def _query_types(dependant: Dependant) -> Iterator[tuple[str, Any]]:
    for field in dependant.query_params:
        kind = field.field_info.annotation
        if isinstance(kind, type) and issubclass(kind, BaseModel):
            yield from ((f.alias or name, f.annotation) for name, f in kind.model_fields.items())
        else:
            yield field.alias, kind


def _is_list(kind: Any) -> bool:
    return get_origin(kind) in (list, tuple) or any(map(_is_list, get_args(kind)))
