"""Time `risktheory course grade` beside `nbgrader autograde`, and measure its peak memory.

Run from a checkout, on an idle machine: python -m benchmarks.grading

Every submission is the solved homework. Both programs grade a copy of one course with the same
settings, so they run the same checks under the same confinement, and their marks must agree.
Memory is the largest sum, over the command's processes, of the resident sizes.
"""

import argparse
import shutil
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import NamedTuple

import nbformat
import psutil
from nbgrader.api import Gradebook

from risktheory.course._grading.folder import create_course
from tests.course.notebooks import solved

HOMEWORK = "hw04"


class Measurement(NamedTuple):
    seconds: float
    megabytes: float
    main_megabytes: float
    scores: list[float]


def measure(program: str, template: Path, size: int) -> Measurement:
    """Grade `size` submissions in a copy of the course `template`."""
    with TemporaryDirectory() as scratch:
        course = shutil.copytree(template, Path(scratch, "course"))
        uploads = course / "submitted" if program == "nbgrader" else Path(scratch, "uploads")
        text = nbformat.writes(solved(HOMEWORK))
        for number in range(size):
            path = uploads / f"student{number}" / HOMEWORK / f"{HOMEWORK}.ipynb"
            path.parent.mkdir(parents=True)
            path.write_text(text, encoding="utf-8")
        arguments = {
            "nbgrader": ["autograde", HOMEWORK],
            "risktheory": ["course", "grade", ".", HOMEWORK, str(uploads)],
        }
        usage = watch([sys.executable, "-m", program, *arguments[program]], course)
        with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as gradebook:
            scores = [s.score for s in gradebook.assignment_submissions(HOMEWORK)]
    if len(scores) != size or len(set(scores)) != 1 or not scores[0]:
        sys.exit(f"{program} gave the wrong marks: {scores}")
    result = Measurement(*usage, scores)
    print(
        f"{program:<10} {size:4} submissions {result.seconds:7.1f} s, peak {result.megabytes:.0f} "
        f"MB, of which at most {result.main_megabytes:.0f} MB in the main process",
        flush=True,
    )
    return result


def watch(command: list[str], folder: Path) -> tuple[float, float, float]:
    """Return a command's seconds, and the peak megabytes of all its processes and of the first."""
    peak = main_peak = 0
    with TemporaryFile() as log:
        start = time.perf_counter()
        main = psutil.Popen(command, cwd=folder, stdout=log, stderr=log)
        while main.poll() is None:
            with suppress(psutil.Error):  # a kernel has just ended
                sizes = [p.memory_info().rss for p in (main, *main.children(recursive=True))]
                peak, main_peak = max(peak, sum(sizes)), max(main_peak, sizes[0])
            time.sleep(0.25)
        seconds = time.perf_counter() - start
        if main.returncode:
            log.seek(0)
            sys.exit(log.read().decode(errors="replace"))
    return seconds, peak / 2**20, main_peak / 2**20


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--size", type=int, default=40, help="submissions for both programs (40)")
    parser.add_argument("--large", type=int, default=400, help="for memory; 0 to skip (400)")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        template = Path(scratch, "course")
        create_course(template)
        plain = measure("nbgrader", template, options.size)
        ours = measure("risktheory", template, options.size)
        if ours.scores != plain.scores:
            sys.exit(f"the marks differ: {ours.scores[0]} and {plain.scores[0]}")
        print(f"Speed-up on {psutil.cpu_count()} processors: {plain.seconds / ours.seconds:.2f}")
        if options.large:
            growth = measure("risktheory", template, options.large).megabytes / ours.megabytes
            print(f"Peak memory at {options.large} over that at {options.size}: {growth:.2f}")


if __name__ == "__main__":
    main()
