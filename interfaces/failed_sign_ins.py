"""Log each failed sign-in, and slow a client that keeps guessing.

Only a failure waits, so nobody can lock out a valid token, even from behind the same proxy.
"""

import logging
import time
from collections import OrderedDict
from collections.abc import Callable
from contextlib import suppress
from ipaddress import IPv6Address, IPv6Network

from starlette.types import Scope

FREE_GUESSES = 5
_FIRST_DELAY_SECONDS = 0.1
_LONGEST_DELAY_SECONDS = 3.0
_FORGOTTEN_AFTER_SECONDS = 900
_MOST_CLIENTS = 10_000
_MOST_GUESSES_KEPT = 16  # more than it takes to reach the longest delay

log = logging.getLogger("ratingbook.sign_in")


def note_failure(scope: Scope, method: str, cause: str, guess: str) -> None:
    """Mark the request as a failed sign-in. `RequireToken` then holds back its answer."""
    log.warning("sign-in failed", extra={"method": method, "cause": cause, "client": _host(scope)})
    scope["failed_guess"] = hash(guess)


class Throttle:
    """It counts different guesses: a script that repeats one stale token learns nothing by it.

    Each process counts for itself, on its event loop.
    """

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._clients: OrderedDict[str, tuple[float, set[int]]] = OrderedDict()

    def delay_for(self, scope: Scope) -> float:
        """The seconds that this request's answer must wait."""
        if "failed_guess" not in scope:
            return 0
        client, now = _network(_host(scope)), self._clock()
        last, guesses = self._clients.pop(client, (now, set[int]()))
        if now - last > _FORGOTTEN_AFTER_SECONDS:
            guesses.clear()
        if len(guesses) < _MOST_GUESSES_KEPT:
            guesses.add(scope["failed_guess"])
        self._clients[client] = now, guesses
        if len(self._clients) > _MOST_CLIENTS:
            self._clients.popitem(last=False)
        if (excess := len(guesses) - FREE_GUESSES) <= 0:
            return 0
        return min(_FIRST_DELAY_SECONDS * 2.0 ** (excess - 1), _LONGEST_DELAY_SECONDS)


def _host(scope: Scope) -> str:
    return str((scope.get("client") or ["unknown"])[0])


def _network(host: str) -> str:
    """One IPv6 client can use any address of its /64."""
    with suppress(ValueError):
        address = IPv6Address(host)
        return str(address.ipv4_mapped or IPv6Network((int(address), 64), strict=False))
    return host
