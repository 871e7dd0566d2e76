"""One call at a time on a chip, though a callback can come in the middle of any."""

from micropython import const

from .backends import atomic

TYPE_CHECKING = const(0)
if TYPE_CHECKING:
    from collections.abc import Callable


class Turns:
    """A callback cannot wait for the call that it interrupted, so that call runs it as it ends.

    A board runs callbacks, and raises Ctrl-C, only where the code branches. So there is no branch
    between setting `running` and the `try` that clears it.
    """

    def __init__(self) -> None:
        self.running = False
        self.waiting: list[tuple[Callable[..., object], tuple]] = []

    @atomic
    def run(self, action: "Callable[..., object]", *args: object) -> None:
        """Now, or as soon as the calls before it have ended."""
        self.waiting.append((action, args))
        if not self.running:
            self.catch_up()

    def catch_up(self) -> None:
        """Run the waiting calls in order. One that fails does not stop the rest."""
        try:
            while self.waiting:
                self.running = True
                try:
                    if self.waiting:  # a callback may just have run them
                        action, args = self.waiting.pop(0)
                        action(*args)
                finally:
                    self.running = False
        except BaseException:
            self.catch_up()
            raise
