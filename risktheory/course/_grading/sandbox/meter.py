"""Measuring the time and memory that a kernel uses, fairly on a busy machine."""

import math
import time
from contextlib import suppress

import psutil

_WANTS_TO_RUN = (psutil.STATUS_RUNNING, psutil.STATUS_DISK_SLEEP)


class Meter:
    """Counts the time that a process tree computes or sleeps, but not its wait for a processor."""

    def __init__(self, pid: int) -> None:
        self.seconds = 0.0
        self.memory = 0  # bytes, of the largest process
        self._pid = pid
        self._clock = time.monotonic()
        self._computed = 0.0
        self._tree: list[psutil.Process] = []
        self._searched = -math.inf
        self.read()

    def read(self) -> None:
        """Bring `seconds` and `memory` up to date."""
        computed, wants_to_run, self.memory = 0.0, False, 0
        for process in self._processes():
            with suppress(psutil.Error), process.oneshot():
                computed += sum(process.cpu_times()[:4])
                self.memory = max(self.memory, process.memory_info().rss)
                # Other systems report a sleeping process as running.
                wants_to_run |= psutil.LINUX and process.status() in _WANTS_TO_RUN
        now = time.monotonic()
        elapsed, used = now - self._clock, max(computed - self._computed, 0)
        asleep = not wants_to_run and used < 0.05 * elapsed
        # A long gap between readings means that the whole machine stood still.
        self.seconds += min(elapsed, 1) if asleep else min(used, elapsed)
        self._clock, self._computed = now, computed

    def _processes(self) -> list[psutil.Process]:
        if time.monotonic() - self._searched > 1:  # the search reads every process of the machine
            with suppress(psutil.Error):
                parent = psutil.Process(self._pid)
                self._tree = [parent, *parent.children(recursive=True)]
            self._searched = time.monotonic()
        return self._tree
