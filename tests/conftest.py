import hypothesis
import pytest

from tests.rig import images
from tests.rig.pico import Pico
from tests.rig.stand_in import StandIn

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Keep a file's tests on one worker, and all that need CircuitPython's slow boot on one."""
    for item in items:
        group = "circuitpython" if "circuitpython" in item.nodeid else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group))


def _need(image):
    if not image.exists():
        pytest.skip(images.why_missing(image))


@pytest.fixture
def boot_micropython():
    _need(images.MICROPYTHON)
    return Pico.micropython


@pytest.fixture
def micropython(boot_micropython):
    return boot_micropython()


@pytest.fixture
def stand_in(request, tmp_path):
    def start(port):
        board = StandIn(port, tmp_path)
        request.addfinalizer(board.close)
        return board

    return start


@pytest.fixture(scope="session")
def _circuitpython():
    _need(images.CIRCUITPYTHON)
    return Pico.circuitpython()


@pytest.fixture
def circuitpython(_circuitpython):
    """The one board, left with no driver open. A test keeps its drivers in `led` and `other`."""
    _circuitpython.run(
        "import microcontroller; from microcontroller import pin; led = other = None"
    )
    yield _circuitpython
    _circuitpython.wiring.unplug()
    _circuitpython.run("for driver in (led, other):\n if driver: driver.deinit()")
