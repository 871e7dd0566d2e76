"""What a light has for an output after `deinit()`."""

from ._checks import error
from .light import _Output


class Closed(_Output):
    """It may be turned off again, but not lit."""

    def write(self, code: int) -> None:
        if code:
            self.restart()

    def restart(self) -> None:
        raise error("deinit")

    def close(self) -> None:
        pass
