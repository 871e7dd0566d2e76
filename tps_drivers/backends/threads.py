"""One lock for every driver on a host, so that two threads never mix their pulses.

It is shared between lights too: a thread that times pulses cannot share the interpreter with
another that does.
"""

import functools
import threading
from collections.abc import Callable
from typing import Any

_lock = threading.RLock()


def atomic(function: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(function)
    def locked(*args: Any, **kwargs: Any) -> Any:
        with _lock:
            return function(*args, **kwargs)

    return locked
