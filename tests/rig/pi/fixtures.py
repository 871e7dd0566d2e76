"""A fake Pi for a test, and what tests ask of its chips."""

import contextlib
import shutil
import sys

import pytest

from tps_drivers.sim.events import Shutdown

from ..user import Result
from .kernel import Pi


@pytest.fixture
def boot_pi():
    if sys.platform != "linux" or not shutil.which("cc"):
        pytest.skip("the fake Pi needs Linux and a C compiler")
    with contextlib.ExitStack() as stack:
        yield lambda *args, **options: stack.enter_context(Pi(*args, **options))


@pytest.fixture
def pi(boot_pi):
    return boot_pi()


def tps_on(pi, *words, **options):
    return Result(*pi.finish(pi.start("-m", "tps_tools", *words, **options)))


def shutdowns(chip):
    return sum(isinstance(event, Shutdown) for event in chip._events)


def dimmest_ma(chip, since_us):
    """The least that a boost chip has given since then."""
    return min([chip.current_ma] + [ma for time_us, ma in chip.history if time_us >= since_us])
