"""Which paths need a token or secrecy, and how an id that holds a slash stays one segment."""

from urllib.parse import quote, unquote_to_bytes

from starlette.types import Scope

API = "/api"


def route_path(scope: Scope) -> str:
    """The path without the prefix that the service is under."""
    return str(scope["path"]).removeprefix(scope.get("root_path", ""))


def is_confidential(path: str) -> bool:
    """Even that such a request was made would tell of a case, or of a conflict of interest."""
    secret = (f"{API}/cases/", "/cases/", f"{API}/conflicts/", "/independence/")
    return f"{path}/".startswith(secret)


def needs_token(path: str) -> bool:
    return path in (API, "/metrics") or path.startswith(f"{API}/")


def keep_segments_escaped(scope: Scope) -> None:
    """A server turns %2F into a slash before routing. `ApiRoute` unescapes after it instead."""
    raw: bytes = (scope.get("raw_path") or b"").partition(b"?")[0]
    if b"%" in raw:
        scope["path"] = "/".join(quote(unquote_to_bytes(part), safe="") for part in raw.split(b"/"))
