"""Effects behind the program. One timer runs them all, since some ports have few."""

from micropython import const

from .backends import atomic

TYPE_CHECKING = const(0)
if TYPE_CHECKING:
    from ._effects import Effect
    from ._output import Running
    from .backends.interfaces import Platform

_SOONEST_US = const(1000)


def start(effect: "Effect") -> None:
    """In the chip's turn: make the first step, and leave the rest to the platform's timer."""
    platform = effect.output.platform
    if _Ticker not in platform.shared:
        platform.shared[_Ticker] = _Ticker(platform)
    platform.shared[_Ticker].add(effect)


def advance(effect: "Running") -> "int | None":
    """`effect.step()`, with nobody there to hear of a failure."""
    try:
        return effect.step()
    except BaseException as error:  # Ctrl-C too, which MicroPython would print and forget
        effect.output.turns.run(effect.output.fail, error)
        return None


class _Ticker:
    def __init__(self, platform: "Platform") -> None:
        self.effects: list[Effect] = []
        self.timer = platform.open_timer(self._tick)

    def add(self, effect: "Effect") -> None:
        wait_us = effect.begin()
        if wait_us is not None:
            effect.on_end = self._drop
            self.effects.append(effect)
            self.timer.start(_SOONEST_US if self.effects[1:] else max(wait_us, _SOONEST_US))

    def _drop(self, effect: "Effect") -> None:
        self.effects.remove(effect)
        if not self.effects:
            self.timer.stop()
            if self.effects:  # a callback has just added one
                self.timer.start(_SOONEST_US)

    @atomic
    def _tick(self, timer: object = None) -> None:
        """The timer rests meanwhile, so that the program gets its turn however slow the steps."""
        self.timer.stop()
        wait_us = 1_000_000
        try:
            for effect in self.effects[:]:
                us = advance(effect)
                if us is not None and us < wait_us:
                    wait_us = us
        finally:
            if self.effects:
                self.timer.start(wait_us if wait_us > _SOONEST_US else _SOONEST_US)
