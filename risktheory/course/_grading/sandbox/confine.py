"""Confining students' code with bubblewrap, which exists on Linux only."""

import shutil
import site
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import risktheory
from risktheory.course._checking.homework import EXERCISES

_PACKAGE = Path(risktheory.__file__).resolve().parent
_SOFTWARE = ("bin", "sbin", "lib", "lib32", "lib64", "libexec", "share", "pyvenv.cfg")
_SETTINGS = ("ld.so.cache", "alternatives", "fonts", "localtime", "matplotlibrc")
_APPARMOR = Path("/proc/sys/kernel/apparmor_restrict_unprivileged_userns")
_PROBE = """
from importlib.util import find_spec
for name in ("ipykernel", "numpy", "scipy", "pandas", "matplotlib", "risktheory"):
    assert find_spec(name), f"{name} is installed where confined code cannot see it"
"""


def confinement(scratch: Path, course: Path) -> list[str]:
    """Return the start of a command that sees installed software and `scratch`, and no network.

    Of a checkout it sees the package and the exercises alone, and so not the model answers.
    """
    prefixes = ["/", "/usr", "/usr/local", sys.base_prefix, sys.prefix]
    prefixes.append(str(Path(sys.executable).resolve().parents[1]))
    visible = [Path(prefix, name) for prefix in dict.fromkeys(prefixes) for name in _SOFTWARE]
    visible += [Path("/etc", name) for name in _SETTINGS]
    visible += [_PACKAGE, EXERCISES]
    visible += [Path(site.getusersitepackages())] if site.ENABLE_USER_SITE else []

    command = [shutil.which("bwrap") or "bwrap", "--unshare-all", "--die-with-parent"]
    command += ["--cap-drop", "ALL", "--proc", "/proc", "--dev", "/dev"]
    command += ["--bind", str(scratch / "tmp"), "/tmp"]
    for path in visible:
        command += ["--ro-bind-try", str(path), str(path)]
    if any(course.is_relative_to(path) for path in visible):
        command += ["--tmpfs", str(course)]
    command += ["--bind", str(scratch), str(scratch), "--remount-ro", "/"]
    command += ["--setenv", "PYTHONUSERBASE", site.getuserbase()]
    if not any(_PACKAGE.parent.samefile(path) for path in _site_folders()):
        command += ["--setenv", "PYTHONPATH", str(_PACKAGE.parent)]
    # A kernel quits if it cannot see its parent process.
    return [*command, "--unsetenv", "JPY_PARENT_PID"]


def obstacle(course: Path) -> str | None:
    """Say why code cannot be confined on this machine, or return None if it can."""
    if sys.platform != "linux":
        return "confinement needs Linux"
    if not shutil.which("bwrap"):
        return "bubblewrap is not installed. On Debian or Ubuntu, run: sudo apt install bubblewrap"
    with TemporaryDirectory() as scratch:
        Path(scratch, "tmp").mkdir()
        command = [*confinement(Path(scratch), course), sys.executable, "-P", "-c", _PROBE]
        probe = subprocess.run(command, env={}, capture_output=True, errors="replace")
    if probe.returncode == 0:
        return None
    cause = probe.stderr.strip().rpartition("\n")[2]
    remedy = ""
    if _APPARMOR.is_file() and _APPARMOR.read_text().strip() == "1":
        remedy = (
            ". AppArmor forbids it, as on Ubuntu from 24.04. To allow it until the next restart, "
            f"run: sudo sysctl -w kernel.{_APPARMOR.name}=0"
        )
    return f"bubblewrap does not work here ({cause}){remedy}"


def _site_folders() -> list[str]:
    return [folder for folder in site.getsitepackages() if Path(folder).is_dir()]
