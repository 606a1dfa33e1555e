"""Lets a proxy serve the service under a path, such as /ratingbook."""

from starlette.types import ASGIApp, Receive, Scope, Send


class PathPrefix:
    """Afterwards `root_path` is the prefix and `path` starts with it, as ASGI has it, whether or
    not the proxy took it off. Without a prefix of ours, the server's `root_path` counts."""

    def __init__(self, app: ASGIApp, prefix: str | None) -> None:
        self._app, self._prefix = app, prefix

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        prefix = (self._prefix or scope.get("root_path", "")).rstrip("/")
        if prefix and scope["type"] == "http":
            path, raw = scope["path"], scope.get("raw_path") or b""
            if path == prefix:
                path, raw = f"{prefix}/", f"{prefix}/".encode()
            elif not path.startswith(f"{prefix}/"):
                path, raw = prefix + path, prefix.encode() + raw
            scope = {**scope, "path": path, "raw_path": raw}
        scope["root_path"] = prefix
        await self._app(scope, receive, send)
