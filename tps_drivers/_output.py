"""Where a light's codes go, and the state that all of its calls share."""

from micropython import const

from ._turns import Turns

TYPE_CHECKING = const(0)
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Protocol

    from ._scale import Scale
    from .backends.interfaces import Part, Platform

    Level = tuple[int, float | None]  # a code, and the brightness that was asked for, if one was

    class Running(Protocol):
        """An effect."""

        output: "Output"
        passing: bool  # its present level is no place to stop

        def end(self) -> None: ...

        def step(self) -> int | None: ...


class Output(Turns):
    """A light's state. A subclass adds `write()` and `reset()`, and opens the `parts`.

    `adjust()` and `set()` take a turn. Every other method that changes it runs in one.
    """

    send: "Callable[[int], None]"
    frames: "Sequence[int]"
    name = backend = ""
    safe = 1  # a rising effect skips the codes under this
    pause_us = 0  # the least that an effect leaves between two writes

    def __init__(self, platform: "Platform", scale: "Scale") -> None:
        super().__init__()
        self.platform, self.scale = platform, scale
        self.turns: Turns = self  # the lights of one chip share them
        self.parts: list[Part] = []
        self.sent = 0  # the last code that was sent whole
        self.retries = 0
        self.asked: float | None = None
        self.last: Level = (len(scale.steps) - 1, 1.0)  # for on()
        self.effect: Running | None = None
        self.failure: BaseException | None = None  # of a background effect
        self.active: bool | None = None  # True: surely lit. False: surely off. None: in doubt.
        self.closed = False
        self.low, self.high = scale.low, 0  # the codes that adjust() takes: for now, none
        self.adjust = self.adjust  # type: ignore[method-assign]  # MicroPython looks here first

    def adjust(self, code: int, asked: "float | None") -> bool:
        """Give a lit chip one more level. False if that takes more than a frame: then set() it."""
        if self.running or self.waiting:
            return False
        self.running = True
        try:
            if code < self.low or code > self.high:
                return False
            self.send(self.frames[code])
            self.sent, self.asked = code, asked
            return True
        except BaseException as error:  # the frame may not be whole
            self.high, will_retry = 0, isinstance(error, OSError)
            self.abandon(will_retry)
            if not will_retry:
                raise
            self.go(code, asked)
            return True
        finally:
            self.running = False
            if self.waiting:
                self.catch_up()

    def set(self, code: int, asked: "float | None") -> None:
        """Go to `code` from any state. Its caller hears now if it would be refused."""
        self.check(code)
        turns = self.turns
        if turns.running or turns.waiting:
            call, waiting = (self, code, asked), turns.waiting
            while code and waiting and waiting[-1][0] is Output.go and waiting[-1][1][0] is self:
                waiting.pop()  # so that callbacks cannot run ahead of the wire
            return turns.run(Output.go, *call)
        turns.running = True  # as run() does, but a hard interrupt may not allocate
        try:
            self.go(code, asked)
        finally:
            turns.running = False
            turns.catch_up()

    def go(self, code: int, asked: "float | None") -> None:
        code, self.high = min(code, self.scale.high), 0  # a cap may have come down meanwhile
        self.check(code)
        self.report()
        self.interrupt(not code)
        self.put(code, asked)
        if code >= self.low and self.active:
            self.high = self.scale.high

    def check(self, code: int) -> None:
        """Raise if `code` would be refused."""
        if self.closed and (code or self.sent):
            raise ValueError("this driver was deinit()ed or left on, or a newer one took its place")

    def interrupt(self, remember: bool) -> None:
        """End any effect. If there is none, maybe `remember` the level for on()."""
        level = remember and (self.sent, self.asked)  # a hard interrupt stops here, not in off()
        if self.effect:
            self.effect.end()
        elif level and self.sent:
            self.last = level

    def report(self) -> None:
        """Raise, once, what went wrong in the background."""
        failure, self.failure = self.failure, None
        if failure:
            self.put(0, None)
            raise failure

    def put(self, code: int, asked: "float | None") -> None:
        if self.closed:
            self.check(code)
        self.write(code)
        self.sent, self.asked = code, asked

    def brightness(self) -> float:
        """As it was asked for, so long as that still gives the code."""
        asked, code, scale = self.asked, self.sent, self.scale
        if asked is None or scale.nearest(asked) != code:
            return min(1.0, scale.steps[code] / scale.top)
        return asked

    def fail(self, error: BaseException) -> None:
        """Turn off, and keep `error` for the next call."""
        try:
            self.go(0, None)
        except OSError:
            pass  # report() tries again
        self.failure = error

    def level_for_on(self) -> "Level":
        is_steady = self.sent and not (self.effect and self.effect.passing)
        return (self.sent, self.asked) if is_steady else self.last

    def on(self) -> None:
        self.go(*self.level_for_on())

    def cap(self, max_current_ma: "float | None") -> None:
        scale, old = self.scale, self.scale.max_current_ma
        self.check(self.sent)
        self.report()
        self.high = 0
        try:
            scale.cap(max_current_ma)
            if self.sent > scale.high:
                self.put(scale.high, 1.0)
        except BaseException:
            scale.cap(old)
            raise

    def resting_us(self) -> int:
        """How much longer the chip must stay off."""
        return 0

    def restart(self) -> None:
        self.check(1)
        self.report()
        self.high = 0
        self.reset()
        self.write(self.sent)

    def close(self) -> None:
        """Turn off, leave the pins low and free them."""
        if not self.closed:
            self.end()
            try:
                self.write(0)
            finally:
                self.sent, self.asked, self.active = 0, None, False
                self.free()
            self.report()

    def end(self) -> None:
        """From here on, nothing lights it."""
        self.closed, self.high = True, 0
        self.turns.waiting.clear()
        self.interrupt(False)

    def free(self) -> None:
        if self.parts:
            try:
                self.parts.pop().close()
            finally:
                self.free()

    def abandon(self, will_retry: bool) -> None:
        """A send() did not end well."""

    if TYPE_CHECKING:

        def write(self, code: int) -> None:
            """Give the chip `code` in place of `self.sent`, or raise. 0 is off."""

        def reset(self) -> None:
            """Shut the chip down, so that the next write starts it afresh."""
