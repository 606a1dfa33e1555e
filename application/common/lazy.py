"""Parts that are imported on first use. A command's time goes into imports, and it needs few."""

from functools import cached_property
from importlib import import_module
from typing import Any


def lazy_part(module: str, name: str, argument: str) -> Any:
    """A property that makes an object of that class, from one of its owner's attributes."""

    def load(owner: object) -> object:
        return getattr(import_module(module), name)(getattr(owner, argument))

    return cached_property(load)
