"""What students' code can reach with and without bubblewrap, and how its time is counted."""

import os
import shlex
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from risktheory.course._grading.sandbox.confine import confinement, obstacle
from risktheory.course._grading.sandbox.kernel import Kernel
from risktheory.course._grading.sandbox.meter import Meter
from solutions.release import SOLUTIONS
from tests.course.classroom import feedback, grade, marks, save, sheet, zipped
from tests.course.mixed_class import REACHES, curious, hanging
from tests.course.notebooks import cell

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def test_confined_code_reaches_only_its_own_files(course):
    if why := obstacle(course):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(why)
    assert "Reached: own file." in feedback(course, "lovelaceada_101")
    assert "unconfined" not in course.with_name("printed.txt").read_text(encoding="utf-8")


@linux
def test_the_model_answers_are_not_mounted(tmp_path):
    command = confinement(tmp_path, tmp_path)
    mounted = [Path(command[i + 1]) for i, word in enumerate(command) if "-bind" in word]
    assert len(mounted) > 5
    assert not any(SOLUTIONS.is_relative_to(path) for path in mounted)


@pytest.mark.slow
def test_without_bubblewrap_there_is_a_warning_and_the_same_marks(
    course, new_course, port, tmp_path, monkeypatch
):
    """The same cell now reaches everything, which shows that the first test can fail."""
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("COURSE_TEST_PASSWORD", "secret")
    notebook = hanging()
    answer = cell(notebook, "hw04-de_vylder-answer")
    answer.source = answer.source.replace("time.sleep(9999)", "import os; os._exit(1)")
    notebook.cells.append(curious(course, port))
    save(notebook, tmp_path / "in" / "ada.ipynb")
    assert "Warning: students' code runs unconfined" in grade(new_course, tmp_path / "in")
    assert f"Reached: {', '.join(REACHES)}." in feedback(new_course, "ada")
    assert marks(sheet(new_course)["ada"]) == marks(sheet(course)["ahanging_106"])


@linux
def test_a_broken_bubblewrap_is_named_and_can_be_made_an_error(new_course, tmp_path, monkeypatch):
    save("#!/bin/sh\necho 'bwrap: no permissions' >&2; exit 1", tmp_path / "bwrap").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with (new_course / "nbgrader_config.py").open("a") as config:
        config.write("c.Execute.confined = True\n")
    save("{", tmp_path / "in" / "ada.ipynb")
    printed = grade(new_course, tmp_path / "in", status=1)
    assert "bubblewrap does not work here (bwrap: no permissions)" in printed
    for setting in "01":
        switch = save(setting, tmp_path / "apparmor_restrict_unprivileged_userns")
        monkeypatch.setattr("risktheory.course._grading.sandbox.confine._APPARMOR", switch)
        remedy = "sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0"
        assert (remedy in obstacle(new_course)) == (setting == "1")


def test_unconfined_pip_changes_nothing(tmp_path):
    """The wheel goes to a scratch folder, and the last call shows that it would get there."""
    about = {
        "METADATA": "Metadata-Version: 2.1\nName: extra\nVersion: 1\n",
        "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        "RECORD": "",
    }
    files = {"extra.py": "", **{f"extra-1.dist-info/{name}": text for name, text in about.items()}}
    wheel, target = zipped(tmp_path / "extra-1-py3-none-any.whl", files), tmp_path / "packages"
    arguments = [
        "install",
        "--no-index",
        "--disable-pip-version-check",
        "--target",
        str(target),
        str(wheel),
    ]
    for folder in ("tmp", "work"):
        (tmp_path / folder).mkdir()
    kernel = Kernel(tmp_path, [], "seed", 60, 2**32)
    try:
        kernel.start()
        for command in (shlex.join(arguments), "uninstall -y a-package-that-nobody-has"):
            assert (
                "Nothing is installed or removed" in kernel.run(f"%pip {command}").outputs[0].text
            )
    finally:
        kernel.stop()
    assert not target.exists()
    subprocess.run([sys.executable, "-m", "pip", *arguments], check=True, capture_output=True)
    assert (target / "extra.py").exists()


@linux
def test_waiting_for_a_processor_is_not_counted():
    spinners = [subprocess.Popen([sys.executable, "-Sc", "while True: pass"]) for _ in range(3)]
    try:
        for spinner in spinners:
            os.sched_setaffinity(spinner.pid, [min(os.sched_getaffinity(0))])
        process, meter = psutil.Process(spinners[0].pid), Meter(spinners[0].pid)
        start = time.monotonic()
        while meter.seconds < 0.4:
            time.sleep(0.25)
            meter.read()
        assert meter.seconds <= sum(process.cpu_times()[:2]) + 0.05
        assert meter.seconds < 0.6 * (time.monotonic() - start)
    finally:
        for spinner in spinners:
            spinner.kill()
            spinner.wait()
