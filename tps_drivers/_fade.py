"""A fade, as a generator of waits, so that the blocking and the asyncio one are the same."""

from ._checks import number
from ._eye import to_brightness, to_lightness
from .backends import atomic

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from .light import Light

_LONGEST_S = 1e6
_SHUTDOWN_S = 0.003  # about what a write of 0 takes


class _Fade:
    def __init__(self, light: "Light", target: float) -> None:
        self.light = light
        self.output = output = light._output
        self.target = target
        self.final_code = light._nearest(target * light._top)
        if hasattr(output, "check"):
            output.check(self.final_code)
        self.began_at = (output.code, output.asked)
        self.start, self.goal = light.lightness, to_lightness(target)
        # The fade goes on while `asked` is this very tuple. Any other write replaces it.
        self.mine = output.asked = (light.brightness, None)

    def is_cancelled(self) -> bool:
        return self.light._output.asked is not self.mine

    @atomic
    def step(self, share: float) -> bool:
        """Go `share` of the way. True if that took a write."""
        light, present = self.light, self.output.code
        if self.is_cancelled():
            return False
        brightness = to_brightness(self.start + (self.goal - self.start) * share)
        low, high = sorted((present, self.final_code))  # rounding may not turn it back
        code = min(max(light._nearest(brightness * light._top), low), high)
        if code != present:
            self.output.write(code)
        self.mine = self.output.asked = (min(max(brightness, 0.0), 1.0), None)
        return code != present

    @atomic
    def finish(self) -> None:
        if self.is_cancelled():
            return
        output = self.output
        if output.code != self.final_code or output.active is not bool(output.code):
            output.write(self.final_code)
        self.mine = output.asked = (self.target, None)
        if self.began_at[0] and not self.final_code:
            self.light._last = self.began_at


def fade(light: "Light", brightness: float, seconds: float, start: int) -> "Iterator[int]":
    """From the tick `start`, write each step in its time, and yield the µs to wait between."""
    target = number("brightness", brightness, 0, 1)
    seconds = number("seconds", seconds, 0, _LONGEST_S)
    clock = light._output.clock
    last, whole_s, us = start, 0, 0

    def elapsed() -> float:
        """Added up in small pieces, as the clock wraps and an int may have only 30 bits."""
        nonlocal last, whole_s, us
        now = clock.ticks_us()
        more_s, us = divmod(us + clock.ticks_diff(now, last), 1_000_000)
        last, whole_s = now, whole_s + more_s
        return whole_s + us / 1e6

    run = _Fade(light, target)
    pause = min(max(seconds / 500, 0.001), 0.01)
    write_s = 0.0  # what the last write took: on a slow bus, the final one has to start early
    finished = False
    while not run.is_cancelled():
        now = elapsed()
        spare = seconds - now
        if not finished:
            spare -= write_s if run.final_code else max(write_s, _SHUTDOWN_S)
        if spare <= 0.000_05:
            if finished:
                return
            run.finish()
            finished = True
            continue
        if not finished and spare > write_s and run.step(now / seconds):
            write_s = elapsed() - now
        yield max(0, int((min(pause, spare) - (elapsed() - now)) * 1e6))
