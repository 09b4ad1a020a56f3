"""What the package imports, shows and ships."""

import subprocess
import sys
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from hatchling.builders.wheel import WheelBuilder

from risktheory import _installation
from risktheory.cli import main
from risktheory.display import table


def test_the_mathematics_imports_no_heavy_tools():
    script = (
        "import sys, risktheory as rt, risktheory.cli\n"
        "model = rt.CramerLundberg(rt.Pareto(shape=3, scale=1), claim_rate=1, loading=1)\n"
        "model.ruin_probability(1)\n"
        "print(*sys.modules)"
    )
    imported = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "risktheory.ruin" in imported
    assert not {"matplotlib", "pandas", "scipy.stats", "nbgrader", "IPython"} & set(imported)


def test_importing_leaves_the_slow_parts_of_scipy_for_later():
    script = "import sys, risktheory; print(*sys.modules)"
    imported = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "risktheory.ruin" in imported
    assert not {
        "scipy.special",
        "scipy.linalg",
        "scipy.optimize",
        "scipy.integrate",
        "scipy.interpolate",
    } & set(imported)


def test_a_missing_extra_is_named(monkeypatch, capsys):
    monkeypatch.setattr(_installation, "find_spec", lambda name: None)
    assert main(["book"]) == 1
    assert 'pip install ".[book]"' in capsys.readouterr().err


def test_without_a_checkout_the_extra_is_added_to_the_installed_copy(monkeypatch, capsys):
    monkeypatch.setattr(_installation, "find_spec", lambda name: None)
    monkeypatch.setattr(_installation, "content_root", lambda: Path("risktheory/_bundled"))
    monkeypatch.setattr(sys, "executable", "my env/python")
    assert main(["course", "init", "unused"]) == 1
    assert '"my env/python" -m pip install "risktheory[course]"' in capsys.readouterr().err


def test_a_reader_who_stops_early_gets_no_error():
    script = "import sys, risktheory.cli; input(); sys.exit(risktheory.cli.main(['demo']))"
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as command:
        command.stdout.close()
        command.stdin.write(b"\n")
        command.stdin.close()
        assert command.stderr.read() == b""


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    builder = WheelBuilder(str(Path(__file__).parents[1]))
    [path] = builder.build(directory=str(tmp_path_factory.mktemp("dist")), versions=["standard"])
    return path


def test_the_wheel_has_the_book_and_no_model_answers(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    for needed in (
        "_toc.yml",
        "book/index.md",
        "docs/teaching.md",
        "exercises/hw04/hw04.ipynb",
        "exercises/hw04/checks.py",
    ):
        assert f"risktheory/_bundled/{needed}" in names
    assert [name for name in names if "solutions" in name or name.endswith("hw04.md")] == []


def test_a_table_typesets_its_numbers():
    frame = pd.DataFrame({"name": ["a|b", "c"], "x": [-1e-9, float("inf")], "p": [2.5e-12, -3.0]})
    assert table(frame, ["", ".2f", ".2g"])._repr_markdown_().splitlines()[1:] == [
        "| :--- | ---: | ---: |",
        r"| a\|b | 0.00 | $2.5 \cdot 10^{-12}$ |",
        "| c | ∞ | −3 |",
    ]
    with pytest.raises(ValueError, match="one length"):
        table({"a": [1], "b": [1, 2]})


def test_the_wheel_checks_homework_without_a_checkout(wheel, tmp_path):
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path)
    script = (
        "import risktheory.course as course; print(course.__file__)\n"
        "course.check('hw04.de_vylder', lambda *_: 0.5)"
    )
    run = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert Path(run.stdout.decode().strip()).is_relative_to(tmp_path)
    assert run.stderr.startswith(b"de_vylder: 0 of 15 points")
