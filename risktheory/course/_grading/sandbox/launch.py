"""The program of a grading kernel. Its arguments: a memory limit in bytes, then ipykernel's."""

import sys
from contextlib import suppress
from typing import Any

MAX_PRINTED = 20_000  # characters kept of what one cell prints


def _cap(memory: int) -> None:
    """Back up the grader's watch on memory, which a fast allocation could outrun."""
    if sys.platform == "linux":
        import resource

        for kind, size in [(resource.RLIMIT_DATA, 2 * memory), (resource.RLIMIT_FSIZE, memory)]:
            with suppress(ValueError):  # the limit is lower already
                resource.setrlimit(kind, (size, size))


def _ration(stream: Any, shell: Any) -> None:
    """Drop the text that the grader would cut anyway, so that a flood never reaches it."""
    write, printed = stream.write, 0

    def rationed(text: str) -> int:
        nonlocal printed
        if printed <= MAX_PRINTED:
            write(text[: MAX_PRINTED + 1])
        printed += len(text)
        return len(text)

    def reset() -> None:
        nonlocal printed
        printed = 0

    stream.write = rationed
    shell.events.register("pre_execute", reset)


def _main() -> None:
    from ipykernel.kernelapp import IPKernelApp

    _cap(int(sys.argv.pop(1)))
    app = IPKernelApp.instance()
    app.initialize()
    shell: Any = app.shell
    shell.ask_exit = sys.exit  # exit() would otherwise end the kernel during some later cell
    _ration(sys.stdout, shell)
    _ration(sys.stderr, shell)
    # As in Jupyter, the student's own modules come between the standard library and the packages.
    packages = (i for i, folder in enumerate(sys.path) if folder.endswith("-packages"))
    sys.path.insert(next(packages, len(sys.path)), "")
    app.start()


if __name__ == "__main__":
    _main()
