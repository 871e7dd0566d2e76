"""EasyScale from a plain GPIO on a microcontroller, timed by the processor.

One loop plays a table of slots, with interrupts masked. Measuring that loop only decides how much
to pad a slot, and how many make an entry.
"""

from ..errors import TimingError
from . import slots
from .ack import check_ack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from .interfaces import Cpu, Line, Signal


def play(put: "Callable[[int], None]", table: bytes, word: int, pad: int) -> None:
    for shift in table:
        put(word >> shift & 1)
        spins = pad
        while spins:
            spins -= 1


class BitbangWire:
    """See `interfaces.Wire`."""

    name = "bitbang"
    tries = 3
    pause_us = 0
    _USUAL_SHORT_US = 5  # room for the flash cache to miss

    def __init__(self, line: "Line", signal: "Signal", cpu: "Cpu") -> None:
        self._signal, self._cpu = signal, cpu
        self.can_hold, self.leave, self.close = line.can_hold, line.leave, line.close
        self._just_low = self._prepare(bytes((slots.LOW,)))
        try:
            self.adopted = signal.resume and line.adopt()
            if not self.adopted:
                line.drive(False)
            if signal.ack:
                line.open_drain(self.adopted)
            loop, self._target, self._read = line.player()
            self._play = self._playing(loop)
            fastest = self._calibrate(self.adopted)
            if signal.bitrate and signal.bitrate > fastest * 1.1:
                problem = "bitrate={} is beyond bitbang's {} on this board"
                raise ValueError(problem.format(signal.bitrate, fastest))
        except BaseException:
            line.close()
            raise

    def _playing(self, play: "Callable[..., object]") -> "Callable[..., object]":
        """What plays a table, given the line's own loop. A port may need another."""
        return play

    def _prepare(self, table: bytes) -> "Any":
        """A table, in the form in which that plays it."""
        return table

    def _time_us(self, table: bytes, pad: int) -> int:
        """Masked, as a frame is: with interrupts on, the same loop can take three times as long."""
        cpu = self._cpu
        lead_in, table = self._prepare(table[:1] * slots.LEAD_IN), self._prepare(table)
        state = cpu.mask()
        try:
            self._play(self._target, lead_in, 1 << slots.HIGH, 0)
            start = cpu.now()
            self._play(self._target, table, 1 << slots.HIGH, pad)
            return cpu.between_us(cpu.now(), start)
        finally:
            cpu.unmask(state)

    def _each_us(self, time_us: "Callable[[int], int]") -> float:
        """What one more of something adds to `time_us(count)`."""
        count, base = 2, min(time_us(1), time_us(1))
        while count < 300_000:
            extra = time_us(1 + count) - base
            if extra >= self._cpu.ENOUGH_US:
                extra = min(extra, time_us(1 + count) - base)
                if extra >= self._cpu.ENOUGH_US:
                    return extra / count
            count *= 2
        raise TimingError("this port's clock stops while interrupts are masked")

    def _calibrate(self, is_high: bool) -> int:
        """Build the tables, by timing slots at the level the line has. Returns the top rate."""
        cpu_hz, still = self._cpu.cpu_hz(), bytes((slots.HIGH if is_high else slots.LOW,))
        bare_us = self._each_us(lambda count: self._time_us(still * count, 0))
        spin_us = self._each_us(lambda count: self._time_us(still, count))

        edge, middle, wanted_us = slots.shape(self._signal, bare_us, self._USUAL_SHORT_US)
        pad = max(0, round((wanted_us - bare_us) / spin_us))
        if bare_us + pad * spin_us < slots.SHORTEST_US:
            pad += 1
        tables = slots.tables(self._signal, edge, middle, bare_us + pad * spin_us)
        self._tables = [self._prepare(table) for table in tables]
        self._pad, self._cpu_hz = pad, cpu_hz
        return int(1e6 / max(bare_us, slots.SHORTEST_US) / (2 * edge + middle))

    def wake(self, frame: int) -> None:
        self.send(frame, True)

    def send(self, frame: int, wake: bool = False) -> None:
        cpu = self._cpu
        if cpu.cpu_hz() != self._cpu_hz:
            self._calibrate(not wake)
        play, target, pad = self._play, self._target, self._pad  # a fourth would allocate a tuple
        read = self._read
        table, word = self._tables[wake], frame | 1 << slots.HIGH
        state = cpu.mask()
        try:
            play(target, table, word, pad)
            reply = read()  # with no branch before it, at which a waiting callback would run
        finally:
            cpu.unmask(state)
        if self._signal.ack:
            for _ in range(self._signal.ack_us // 50 + 4):
                if read():
                    break
                cpu.sleep_us(50)
            check_ack(reply, read())

    def low(self) -> None:
        self._play(self._target, self._just_low, 0, 0)
