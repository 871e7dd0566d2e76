"""One lock for every driver on a host, and the thread that runs background effects under it.

The lock is shared between lights: a thread that times pulses cannot share the interpreter with
another that does.
"""

import atexit
import functools
import threading
import time
from collections.abc import Callable
from typing import cast

from ..interfaces import Function

_lock = threading.RLock()
_replanned = threading.Condition(_lock)


def atomic(function: Function) -> Function:
    @functools.wraps(function)
    def locked(*args: object, **kwargs: object) -> object:
        with _lock:
            return function(*args, **kwargs)

    return cast(Function, locked)


class ThreadTimer:
    """See `interfaces.Timer`. The thread lives only while it is started."""

    def __init__(self, callback: Callable[..., None]) -> None:
        self._callback = callback
        self._period_s: float | None = None
        self._due = 0.0
        self._has_thread = False
        atexit.register(self.stop)  # so that the program's end cuts no frame

    @atomic
    def start(self, us: int) -> None:
        self._period_s = us / 1e6
        self._due = time.monotonic() + self._period_s
        _replanned.notify_all()
        if not self._has_thread:
            self._has_thread = True
            threading.Thread(target=self._run, name="tps_drivers", daemon=True).start()

    @atomic
    def stop(self) -> None:
        self._period_s = None
        _replanned.notify_all()

    @atomic
    def _run(self) -> None:
        try:
            while self._period_s is not None:
                if (left_s := self._due - time.monotonic()) > 0:
                    _replanned.wait(left_s)
                else:
                    self._callback()
                    self._due = time.monotonic() + (self._period_s or 0)
        finally:
            self._has_thread = False
