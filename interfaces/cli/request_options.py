"""A command's arguments and options, derived from the request model that it fills."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from inspect import Parameter
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from ratingbook.interfaces.cli.options import argument, flag, option


def parameters_of(
    model: type[BaseModel], positional: Sequence[str], spellings: Mapping[str, str]
) -> list[Parameter]:
    """One for each field: the `positional` ones, the required options, and then the others.

    A mapping is given as a file. `spellings` has an option's placeholder, or a flag's two names.
    """
    fields = {name: field for name, field in model.model_fields.items() if name != "action"}
    own = vars(model).get("__annotations__", {})
    options = [name for name in fields if name not in positional]
    options.sort(key=lambda name: (not fields[name].is_required(), name not in own))
    return [
        _parameter(name, fields[name], name in positional, spellings.get(name))
        for name in (*positional, *options)
    ]


def file_fields(model: type[BaseModel]) -> list[str]:
    return [name for name, field in model.model_fields.items() if dict in _kinds(field.annotation)]


def _parameter(name: str, field: FieldInfo, positional: bool, spelling: str | None) -> Parameter:
    kinds, help = [*_kinds(field.annotation)], field.description or ""
    choices = next((kind for kind in kinds if get_origin(kind) is Literal), None)
    type_: Any = choices or (list[str] if tuple in kinds else int if int in kinds else str)
    if positional:
        info = argument(help, name.upper())
    elif bool in kinds:
        type_, info = bool, flag(spelling or f"--{name.replace('_', '-')}", help)
    elif dict in kinds:
        formats = "JSON, YAML or XLSX" if name == "inputs" else "JSON or YAML"
        info = option(f"A {formats} file. {help}", "FILE")
    else:
        usual = None if choices else "DATE" if date in kinds else "N" if int in kinds else "TEXT"
        info = option(
            f"{help} Repeat it for several." if tuple in kinds else help, spelling or usual
        )
    if field.is_required():
        return Parameter(name, Parameter.KEYWORD_ONLY, annotation=Annotated[type_, info])
    annotation = Annotated[type_ | None, info]
    return Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def _kinds(annotation: Any) -> Iterator[Any]:
    """The plain types and lists of choices that an annotation allows."""
    origin = get_origin(annotation)
    if origin in (None, Literal):
        yield annotation
    elif origin in (dict, tuple):
        yield origin
    else:
        for each in get_args(annotation)[:1] if origin is Annotated else get_args(annotation):
            yield from _kinds(each)
