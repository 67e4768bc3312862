"""The verdict on the console, and as an exit status."""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from typing import Any

from oddic_ros.errors import NotPassedError, counted, printable

_COLOURS = {"passed": 32, "unknown": 33, "failed": 31}


def add_strict(parser: ArgumentParser) -> None:
    about = "exit with status 3 unless the verdict is a pass"
    parser.add_argument("--strict", action="store_true", help=about)


def print_verdict(text: str, checks: Mapping[str, Any]) -> None:
    """`checks` is as in `summary.json`, with the worst first."""
    worst, text = next(iter(checks.values()))["result"], printable(text)
    if sys.stdout.isatty():
        text += f" Passed all {counted(len(checks), 'check')}." if worst == "passed" else ""
        text = text if os.environ.get("NO_COLOR") else f"\x1b[{_COLOURS[worst]}m{text}\x1b[0m"
    print(text, flush=True)


def require_pass(arguments: Namespace, passed: bool) -> None:
    if arguments.strict and not passed:
        raise NotPassedError
