"""The ``risktheory`` command. Each command imports its own tools only when it runs."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from risktheory import __version__
from risktheory._installation import CommandError, require_extra
from risktheory.course._commands import add_course_commands

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    options = _parser().parse_args(arguments)
    try:
        status = options.run(options)
        sys.stdout.flush()
        return status
    except BrokenPipeError:  # a reader such as `head` has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (CommandError, OSError) as error:
        print(f"risktheory: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="risktheory", description="An executable textbook of actuarial risk theory."
    )
    parser.add_argument("--version", action="version", version=f"risktheory {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    book = commands.add_parser("book", help="build the book")
    book.add_argument(
        "--out", type=Path, default="_build", metavar="DIR", help="HTML goes to DIR/html (_build)"
    )
    book.add_argument("--pdf", action="store_true", help="typeset DIR/risktheory.pdf instead")
    book.add_argument("--no-open", action="store_true", help="do not open a browser")
    book.set_defaults(run=_book)

    reproduce = commands.add_parser("reproduce", help="compare printed values with computed ones")
    reproduce.set_defaults(run=_reproduce)

    demo = commands.add_parser("demo", help="open a lecture demo in JupyterLab")
    demo.add_argument("name", nargs="?", help="the demo, or its chapter; omit it for the list")
    demo.add_argument(
        "--dir",
        type=Path,
        default="risktheory-demos",
        help="where your copies of the notebooks are kept (risktheory-demos)",
    )
    demo.add_argument("--no-open", action="store_true", help="only write the notebooks")
    demo.set_defaults(run=_demo)

    add_course_commands(commands)
    return parser


def _book(options: argparse.Namespace) -> int:
    require_extra("book")
    from risktheory._book.build import build_book

    build_book(options.out, pdf=options.pdf, open_browser=not options.no_open)
    return 0


def _reproduce(_: argparse.Namespace) -> int:
    from risktheory.reproduce._report import print_report

    return 0 if print_report() else 1


def _demo(options: argparse.Namespace) -> int:
    require_extra("course")
    from risktheory._book.demos import open_demo

    return open_demo(options.name, options.dir, launch=not options.no_open)
