"""A Jupyter kernel for code that may hang, crash or flood its output."""

import os
import shutil
import sys
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from queue import Empty
from subprocess import DEVNULL
from typing import Any, Literal

import matplotlib
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import KernelManager
from nbformat import NotebookNode
from nbformat.v4 import new_output

from risktheory.course._checking.check import RECORD_TYPE, SEED_VARIABLE
from risktheory.course._grading.sandbox import launch
from risktheory.course._grading.sandbox.launch import MAX_PRINTED
from risktheory.course._grading.sandbox.meter import Meter

_TICK = 0.25  # seconds between readings of the meter
_GRACE = 3  # seconds in which an interrupted cell must end
_MAX_OUTPUTS = 100  # of one cell
_MAX_PICTURES = 3_000_000  # characters, of one cell
_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


@dataclass
class Run:
    """What a cell put out, the last record of its `check`, and why it was stopped, if it was."""

    outputs: list[NotebookNode] = field(default_factory=list)
    record: str | None = None
    stop: Literal["time", "memory", "crash", "killed"] | None = None
    _printed: int = 0
    _drawn: int = 0

    def add(self, kind: str, content: dict[str, Any]) -> None:
        """Keep an output as text or as a PNG picture, within limits."""
        data = content.get("data", {})
        if RECORD_TYPE in data:
            self.record = data[RECORD_TYPE]
        elif kind == "error":
            error = {key: _cut(content[key], 300) for key in ("ename", "evalue")}
            traceback = [_cut(entry, 2000) for entry in content["traceback"][-20:]]
            self.outputs[_MAX_OUTPUTS:] = []
            self.outputs.append(new_output(kind, traceback=traceback, **error))
        elif kind == "execute_result" and "image/png" not in data:
            # nbgrader reads this as the points of a test that an instructor has added
            text = _cut(data.get("text/plain", ""), MAX_PRINTED)
            self.outputs[_MAX_OUTPUTS:] = []
            self.outputs.append(new_output(kind, {"text/plain": text}, execution_count=None))
        elif len(self.outputs) >= _MAX_OUTPUTS:
            return
        elif "image/png" in data and self._drawn + len(data["image/png"]) <= _MAX_PICTURES:
            self._drawn += len(data["image/png"])
            self.outputs.append(new_output("display_data", {"image/png": data["image/png"]}))
        elif self._printed <= MAX_PRINTED:
            text = content["text"] if kind == "stream" else f"{data.get('text/plain', '')}\n"
            room = MAX_PRINTED - self._printed
            self._printed += len(text)
            text = _cut(text, room)
            name = content.get("name", "stdout")
            if self.outputs and self.outputs[-1].get("name") == name:
                self.outputs[-1].text += text
            else:
                self.outputs.append(new_output("stream", name=name, text=text))


class Kernel:
    """This very Python, working in scratch/work. `confinement` is the start of its command."""

    def __init__(
        self, scratch: Path, confinement: list[str], seed: str, seconds: float, memory: int
    ) -> None:
        self._scratch, self._confinement = scratch, confinement
        self._seconds, self._memory = seconds, memory
        self._environment = _environment(scratch, seed, confined=bool(confinement))
        self._manager: Any = None
        self._client: Any = None
        self._meter: Meter

    @property
    def running(self) -> bool:
        """Whether the kernel was started, and has not been stopped since."""
        return self._manager is not None

    def start(self) -> None:
        """Start afresh. Try again after a failure, as another program can take a chosen port."""
        for _ in range(3):
            try:
                return self._start()
            except RuntimeError as error:
                self.stop()
                failure = error
        raise RuntimeError(f"Python could not be started for grading ({failure})")

    def stop(self) -> None:
        """End the kernel, whatever it is doing."""
        if self._client:
            self._client.stop_channels()
        if self._manager and self._manager.has_kernel:
            self._manager.shutdown_kernel(now=True)
        self._manager = self._client = None

    def run(self, source: str) -> Run:
        """Run a cell. If it cannot be ended in any other way, the kernel is stopped."""
        run, meter = Run(), self._meter
        meter.read()
        limit = meter.seconds + self._seconds
        request = self._client.execute(source, allow_stdin=False, stop_on_error=False)
        while True:
            finished = self._listen(request, run)
            meter.read()
            if meter.memory > self._memory:
                run.stop = "memory"
                break
            if finished:
                return run
            if (status := self._manager.provisioner.process.poll()) is not None:
                run.stop = run.stop or ("killed" if status in (-9, 128 + 9) else "crash")
                break
            if run.stop and meter.seconds > limit + _GRACE:
                break
            if not run.stop and meter.seconds > limit:
                run.stop = "time"
                self._manager.interrupt_kernel()
        self.stop()
        return run

    def _listen(self, request: str, run: Run) -> bool:
        """Collect outputs for one tick, and say whether the cell has ended."""
        end = time.monotonic() + _TICK
        with suppress(Empty):
            while (left := end - time.monotonic()) > 0:
                message = self._client.get_iopub_msg(timeout=left)
                kind, content = message["msg_type"], message["content"]
                if message["parent_header"].get("msg_id") != request:
                    continue
                if kind == "status" and content["execution_state"] == "idle":
                    return True
                if kind in ("stream", "error", "display_data", "execute_result"):
                    run.add(kind, content)
        return False

    def _start(self) -> None:
        manager = self._manager = KernelManager(connection_file=str(self._scratch / "kernel.json"))
        if self._confinement:  # which has no network, and lets no signal in
            manager.transport, manager.ip = "ipc", str(self._scratch / "socket")
            manager.cache_ports = False
        program = [
            sys.executable,
            "-P",
            "-m",
            launch.__name__,
            str(self._memory),
        ]
        options = ["-f", "{connection_file}", "--HistoryManager.enabled=False"]
        manager._kernel_spec = KernelSpec(
            argv=[*self._confinement, *program, *options],
            interrupt_mode="message" if self._confinement else "signal",
        )
        manager.start_kernel(
            cwd=self._scratch / "work", env=self._environment, stdout=DEVNULL, stderr=DEVNULL
        )
        self._client = manager.client()
        self._client.start_channels(stdin=False, hb=False, control=False)
        self._client.wait_for_ready(timeout=600)
        self._meter = Meter(self._manager.provisioner.pid)


def _environment(scratch: Path, seed: str, *, confined: bool) -> dict[str, str]:
    """Confined code gets none of the instructor's variables, which may hold passwords."""
    variables = dict(os.environ)
    if confined:
        path = f"{Path(sys.executable).parent}:/usr/bin:/bin"
        variables = {"PATH": path, "HOME": "/tmp", "LANG": "C.UTF-8", "MPLCONFIGDIR": "/tmp"}
        for fonts in Path(matplotlib.get_cachedir()).glob("fontlist*.json"):  # slow to make
            shutil.copyfile(fonts, scratch / "tmp" / fonts.name)
    variables["IPYTHONDIR"] = str(scratch / "tmp")  # the instructor's profile must not matter
    variables |= _without_installers(scratch)
    return variables | dict.fromkeys(_ONE_THREAD, "1") | {SEED_VARIABLE: seed}


def _without_installers(scratch: Path) -> dict[str, str]:
    """Keep a line such as %pip install from changing the software that grades everybody.

    pip hands every command to the Python that it is told to manage, which here only says so.
    """
    idle = scratch / ("no-install.bat" if sys.platform == "win32" else "no-install")
    start = "@" if sys.platform == "win32" else "#!/bin/sh\n"
    idle.write_text(f"{start}echo Nothing is installed or removed during grading.\n")
    idle.chmod(0o755)
    dry_runs = dict.fromkeys(["PIP_DRY_RUN", "PIP_NO_INDEX", "CONDA_DRY_RUN", "MAMBA_DRY_RUN"], "1")
    return dry_runs | {"PIP_PYTHON": str(idle), "UV_PYTHON": str(idle)}


def _cut(text: str, length: int) -> str:
    """Shorten a text, and replace its lone surrogates, which no file can hold."""
    ending = "\n... output cut ...\n" if len(text) > length else ""
    return text[:length].encode(errors="replace").decode() + ending
