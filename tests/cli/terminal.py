"""Runs the command line in this process, on a test's book and clock."""

import io
import json
import shlex
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from ratingbook.interfaces.cli import main
from ratingbook.interfaces.cli.invocation import Invocation


class Result(NamedTuple):
    status: int
    out: str
    err: str


class Screen(io.TextIOWrapper):
    def __init__(self, encoding, tty):
        super().__init__(io.BytesIO(), encoding=encoding)
        self._tty = tty

    def isatty(self):
        return self._tty

    def shown(self):
        self.flush()
        return self.buffer.getvalue().decode(self.encoding)


class Terminal:
    """A line is split as a shell would split it. Further arguments, such as paths, follow it."""

    def __init__(self, db, clock):
        self.db, self.clock = db, clock

    def run(self, line, *more, encoding="utf-8", tty=False):
        out, err = Screen(encoding, tty), Screen(encoding, tty)
        invocation = Invocation(db=self.db, actor="holder", clock=self.clock)
        with redirect_stdout(out), redirect_stderr(err):
            status = main([*shlex.split(line), *map(str, more)], invocation)
        return Result(status, out.shown(), err.shown())

    def text(self, line, *more, **screen):
        """What a command that must succeed prints."""
        result = self.run(line, *more, **screen)
        assert result.status == 0, result.err
        return result.out

    def json(self, line, *more):
        return json.loads(self.text(line, *more, "--json"))
