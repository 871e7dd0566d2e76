"""How an example says that it failed, wherever it ran."""

from tps_drivers.errors import DeviceError, NoAckError, TimingError

_DEVICE_ERRORS = (DeviceError.__name__, NoAckError.__name__, TimingError.__name__)


class ExampleError(Exception):
    """The message is the last line of the traceback, as a board prints it."""

    @property
    def is_the_chips(self) -> bool:
        """True if the example ran and the hardware let it down; False if it could not run."""
        return str(self).partition(":")[0] in _DEVICE_ERRORS
