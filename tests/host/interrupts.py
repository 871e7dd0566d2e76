"""Runs one call in the middle of another, as a timer or a signal handler would."""

import sys

from tests.rig.files import ROOT

_LIBRARY, _SIMULATOR = str(ROOT / "tps_drivers"), str(ROOT / "tps_drivers/sim")


def interrupt(call, line, callback):
    """Run `callback` before the drivers' `line`th line of `call`. False if it has fewer."""
    left = line

    def count(frame, event, argument):
        nonlocal left
        if event == "line":
            left -= 1
            if not left:
                callback()
        return count if left > 0 else None

    def enter(frame, event, argument):
        path = frame.f_code.co_filename
        is_driver = path.startswith(_LIBRARY) and not path.startswith(_SIMULATOR)
        return count if is_driver and left > 0 else None

    before = sys.gettrace()
    sys.settrace(enter)
    try:
        call()
    finally:
        sys.settrace(before)
    return left <= 0
