"""An input that is one of a few words, read whatever its case: `AnyCase[Literal["weak", ...]]`."""

import re
from collections.abc import Iterable
from functools import partial
from typing import Annotated, Any, TypeVar, get_args

from pydantic import GetCoreSchemaHandler
from pydantic_core import core_schema

T = TypeVar("T")


def spelt_as_listed(options: Iterable[str], given: object) -> object:
    """The option that `given` means, or `given` itself if it means none.

    "Senior unsecured" means senior_unsecured.
    """
    if not isinstance(given, str):
        return given
    wanted = re.sub(r"[\s-]+", "_", given.strip()).casefold()
    return next((option for option in options if option.casefold() == wanted), given)


class _AnyCase:
    def __get_pydantic_core_schema__(
        self, source: Any, handler: GetCoreSchemaHandler
    ) -> core_schema.CoreSchema:
        read = partial(spelt_as_listed, get_args(source))
        return core_schema.no_info_before_validator_function(read, handler(source))


AnyCase = Annotated[T, _AnyCase()]
