"""Serving the console under a path prefix (the ASGI `root_path`).

Pages and templates write every address as if the console were at `/`. The prefix is added here,
once, to the finished response.
"""

import re
from html import escape
from urllib.parse import quote

from starlette.requests import Request
from starlette.responses import HTMLResponse, Response

# Users' text cannot match: templates escape its quotation marks.
_LOCAL_ADDRESS = re.compile(rb'(\s(?:href|src|action|formaction)=")(?=/(?!/))')


def prefix_of(request: Request) -> str:
    """Such as `/ratingbook`, or empty."""
    return str(request.scope.get("root_path", "")).rstrip("/")


def add_prefix(response: Response, prefix: str) -> None:
    """Put the prefix before a redirect's target, and before each local address in a page."""
    if not prefix:
        return
    prefix, location = quote(prefix), response.headers.get("location", "")
    if location.startswith("/") and not location.startswith("//"):
        response.headers["location"] = prefix + location
    if isinstance(response, HTMLResponse):
        in_html = escape(prefix).encode()
        response.body = _LOCAL_ADDRESS.sub(lambda found: found[1] + in_html, response.body)
        response.headers["content-length"] = str(len(response.body))
