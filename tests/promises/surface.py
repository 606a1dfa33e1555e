"""What programs may rely on, read from the product: Python, commands, routes and rule names.

Each thing maps to its members: arguments, options or fields. `1:name` is a position, and a
trailing `!` marks what a caller must give. After adding to the product, record the additions:

    python -m tests.promises.surface
"""

import dataclasses
import inspect
import re
import sys
import typing
from pathlib import Path

from pydantic import BaseModel

from ratingbook import interfaces
from ratingbook.application.common.context import Service
from ratingbook.interfaces.cli.invocation import Invocation
from ratingbook.interfaces.cli.root import root_command

RECORD = Path(__file__).with_name("surface.txt")
SOURCE = Path(__file__).parents[2]
FOR_THE_CONSOLE = {"sessions"}


def recorded():
    lines = (line.partition(" = ") for line in RECORD.read_text("utf-8").splitlines())
    return {thing: set(members.split()) for thing, _, members in lines}


def current():
    book = interfaces.open_book("never-made.db")
    found = {**_python(book), **_commands(), **_routes(book)}
    return found | {"rules": rules()}


def breaks(promised, now):
    """What a program written against `promised` would miss, or would newly have to give."""
    for thing, members in promised.items():
        if thing not in now:
            yield f"{thing} is gone"
            continue
        names = {member.removesuffix("!") for member in now[thing]}
        for member in sorted({member.removesuffix("!") for member in members} - names):
            yield f"{thing} lost {member}"
        for member in sorted(now[thing] - members):
            if member.endswith("!"):
                yield f"{thing} now needs {member[:-1]}"


def methods(holder, prefix="book"):
    """Each public method of the book and of its parts, by the name that a script calls it."""
    for name in dir(holder):
        if name.startswith("_") or name in FOR_THE_CONSOLE:
            continue
        member = getattr(holder, name)
        if isinstance(member, Service):
            yield from methods(member, f"{prefix}.{name}")
        elif callable(member):
            yield f"{prefix}.{name}", member


def rules(outside=None):
    """The names that refusals carry, as the source declares them."""
    layers = (SOURCE / layer for layer in ("domain", "application", "interfaces/demo"))
    files = (file for layer in layers for file in layer.rglob("*.py") if outside not in file.parts)
    declared = re.compile(r'\bRule\(\s*"([a-z-]+)"')
    return {name for file in files for name in declared.findall(file.read_text("utf-8"))}


def _python(book):
    found = {}
    exported = [(name, getattr(interfaces, name)) for name in interfaces.__all__]
    for name, member in [*exported, *methods(book)]:
        if inspect.isclass(member):
            found[f"python {name}"] = set(_fields(member))
            continue
        hints = typing.get_type_hints(member)
        found[f"python {name}"] = set(_arguments(member, hints))
        _results(hints.get("return"), found)
    return found


def _arguments(function, hints):
    for place, each in enumerate(inspect.signature(function).parameters.values(), 1):
        if each.kind is each.VAR_KEYWORD:
            for keys in typing.get_args(hints[each.name]):
                yield from getattr(keys, "__annotations__", ())
            continue
        yield each.name + "!" * (each.default is each.empty)
        if each.kind is each.POSITIONAL_OR_KEYWORD:
            yield f"{place}:{each.name}"


def _fields(kind):
    if issubclass(kind, BaseModel):
        return {name: field.annotation for name, field in kind.model_fields.items()}
    if dataclasses.is_dataclass(kind) or issubclass(kind, tuple):
        return typing.get_type_hints(kind)
    return {}


def _results(kind, found):
    for inner in typing.get_args(kind):
        _results(inner, found)
    if not inspect.isclass(kind) or not kind.__module__.startswith("ratingbook."):
        return
    own = [each for each in kind.__mro__ if each.__module__.startswith("ratingbook.")]
    names = {name for each in own for name in vars(each)} | set(_fields(kind))
    names = {name for name in names if not name.startswith(("_", "model_"))}
    if not names <= (known := found.setdefault(f"result {kind.__name__}", set())):
        known |= names
        for inner in _fields(kind).values():
            _results(inner, found)


def _commands():
    root = root_command()
    context = root.make_context("ratingbook", [], obj=Invocation())
    found, pending = {}, [("ratingbook", root)]
    while pending:
        name, command = pending.pop()
        found[f"command {name}"] = set(_options(command))
        if hasattr(command, "commands"):
            names = command.list_commands(context)
            pending += [(f"{name} {each}", command.get_command(context, each)) for each in names]
    return found


def _options(command):
    for place, each in enumerate(p for p in command.params if p.param_type_name == "argument"):
        yield f"{place + 1}:" + "!" * each.required
    for each in command.params:
        if each.param_type_name == "option":
            yield from (flag + "!" * each.required for flag in each.opts + each.secondary_opts)


def _routes(book):
    document = interfaces.create_app(book, interfaces.Settings()).openapi()

    def keys(schema):
        if "$ref" in schema:
            return keys(document["components"]["schemas"][schema["$ref"].rpartition("/")[2]])
        if choices := schema.get("oneOf") or schema.get("anyOf"):
            return {key for choice in choices for key in keys(choice)}
        needed = schema.get("required", ())
        return {key + "!" * (key in needed) for key in schema.get("properties", ())}

    def body(holder):
        return keys(holder.get("content", {}).get("application/json", {}).get("schema", {}))

    return {
        f"route {method.upper()} {path}": {
            *(
                f"{each['in']}.{each['name']}" + "!" * each.get("required", False)
                for each in operation.get("parameters", ())
            ),
            *(f"body.{key}" for key in body(operation.get("requestBody", {}))),
            *(
                f"answer.{key.removesuffix('!')}"
                for status, answer in operation["responses"].items()
                if status.startswith("2")
                for key in body(answer)
            ),
        }
        for path, operations in document["paths"].items()
        for method, operation in operations.items()
    }


if __name__ == "__main__":
    now = current()
    if RECORD.exists() and (broken := [*breaks(recorded(), now)]):
        sys.exit("\n".join(["Not recorded, since programs would break:", *broken]))
    lines = (f"{thing} = {' '.join(sorted(now[thing]))}\n" for thing in sorted(now))
    RECORD.write_text("".join(lines), "utf-8")
