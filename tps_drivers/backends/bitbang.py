"""EasyScale from a plain GPIO on a microcontroller, timed by the processor.

Time is cut into equal slots, and one loop writes a level in each, with interrupts masked. A bit
is a few slots low, a few at its value and a few high, so its ratio is right however fast the
loop is. Measuring the loop only decides how much to pad a slot, and how many make an entry.

A table names each slot's level by a bit of the word to send.
"""

import time

from micropython import const

from ..errors import TimingError
from . import MICROPYTHON, clock_of
from .ack import check_ack
from .pins import Gpio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_HIGH = const(24)  # two bits above any frame: one always set, one never
_LOW = const(25)
_USUAL_SHORT_US = const(5)  # room for the flash cache to miss
_SHORTEST_US = 2.4
_LONGEST_US = const(330)
_ENTRY_HIGH_US = const(140)
_ENTRY_LOW_US = const(330)
_ENTRY_WINDOW_US = const(900)
# Slots that move nothing. Callbacks that were already due run in them, and the cache warms up.
_LEAD_IN = const(3)

clock = clock_of(None)
_now, _between_us = clock.ticks_us, clock.ticks_diff


def play(put: "Callable[[int], None]", slots: bytes, word: int, pad: int) -> None:
    for shift in slots:
        put(word >> shift & 1)
        spins = pad
        while spins:
            spins -= 1


def play_digitalio(io: "Any", slots: bytes, word: int, pad: int) -> None:
    """`play` for a DigitalInOut. Wrapping one in a function would double the slot."""
    for shift in slots:
        io.value = word >> shift & 1
        spins = pad
        while spins:
            spins -= 1


if MICROPYTHON:
    import machine

    # Where a port lacks one of these, a built-in that does nothing stands in.
    _mask, _unmask = getattr(machine, "disable_irq", int), getattr(machine, "enable_irq", id)
    _cpu_hz = getattr(machine, "freq", int)
    _ENOUGH_US = 250  # twice this stays under the 1 ms that STM32's clock survives masked
    try:
        from .bitbang_viper import play  # type: ignore[assignment]
    except (ImportError, SyntaxError, ValueError):  # no viper here, or a .mpy for another core
        pass
else:
    import microcontroller

    _mask = microcontroller.disable_interrupts
    _ENOUGH_US = 10_000  # for a clock that counts milliseconds
    if hasattr(time, "monotonic_ns"):  # it counts about 30 µs, on boards with long integers
        _ENOUGH_US = 600
        _now = time.monotonic_ns

        def _between_us(later: int, earlier: int) -> int:
            return (later - earlier) // 1000

    def _unmask(state: None) -> None:
        microcontroller.enable_interrupts()

    def _cpu_hz() -> int:
        return microcontroller.cpu.frequency


def _shape(bitrate: "float | None", ack: bool, bare_us: float) -> "tuple[int, int, float]":
    """A bit's slots at each edge and in the middle, and how long a slot should be."""
    edge, middle = 1, 3 if ack else 2  # 1:4 where a pull-up slows the rise, or else 1:3
    slot_us = max(_SHORTEST_US, 1e6 / bitrate / (2 + middle)) if bitrate else _USUAL_SHORT_US
    if max(slot_us, bare_us) * (1 + middle) > _LONGEST_US:
        middle = 2
    if slot_us * 3 > _LONGEST_US and bare_us * 7 < _LONGEST_US:
        edge, middle = 3, 4  # 3:7, since the long part is near its limit
    return edge, middle, min(slot_us, _LONGEST_US / (edge + middle))


def _tables(
    runs: "tuple[int, ...]", edge: int, middle: int, slot_us: float
) -> "tuple[bytes, bytes]":
    """The slots of a frame, and of a wake."""
    high, low = bytes((_HIGH,)), bytes((_LOW,))
    entry = high * (1 + int(_ENTRY_HIGH_US / slot_us))
    entry += low * (1 + int(_ENTRY_LOW_US / slot_us))
    if slot_us * (edge + middle) > _LONGEST_US * 1.05 or slot_us * len(entry) > _ENTRY_WINDOW_US:
        raise TimingError(f"a GPIO write takes {slot_us:.0f} us: too slow for EasyScale")
    frame, first = b"", 0
    for run in runs:
        frame += high  # start
        for bit in range(first, first + run):
            frame += low * edge + bytes((bit,)) * middle + high * edge
        frame += low  # end of stream
        first += run
    return high * _LEAD_IN + frame + high, low * _LEAD_IN + entry + frame + high


class BitbangWire:
    """See `interfaces.Wire`."""

    name = "bitbang"
    tries = 3

    def __init__(
        self, pin: "Any", runs: "tuple[int, ...]", ack: bool, bitrate: "float | None"
    ) -> None:
        self._runs, self._ack, self._bitrate = runs, ack, bitrate
        self._gpio = gpio = Gpio(pin)
        io = gpio.io
        self._play: Any = play if gpio.is_machine_pin else play_digitalio
        self._target = io.value if gpio.is_machine_pin else io
        self._read = io.value if gpio.is_machine_pin else lambda: io.value
        try:
            gpio.drive(False)
            if ack and gpio.is_machine_pin:
                io.init(io.OPEN_DRAIN, value=0)
            elif ack:
                import digitalio

                io.switch_to_output(value=False, drive_mode=digitalio.DriveMode.OPEN_DRAIN)
            fastest = self._calibrate(_LOW)
            if bitrate and bitrate > fastest * 1.1:
                raise ValueError(f"bitrate={bitrate} is beyond bitbang's {fastest} on this board")
        except BaseException:
            self.close()
            raise

    def _time_us(self, slots: bytes, pad: int) -> int:
        """Masked, as a frame is: with interrupts on, the same loop can take three times as long."""
        state = _mask()
        try:
            self._play(self._target, slots[:1] * _LEAD_IN, 1 << _HIGH, 0)
            start = _now()
            self._play(self._target, slots, 1 << _HIGH, pad)
            return _between_us(_now(), start)
        finally:
            _unmask(state)

    def _each_us(self, time_us: "Callable[[int], int]") -> float:
        """What one more of something adds to `time_us(count)`."""
        count, base = 2, min(time_us(1), time_us(1))
        while count < 300_000:
            extra = time_us(1 + count) - base
            if extra >= _ENOUGH_US:
                extra = min(extra, time_us(1 + count) - base)
                if extra >= _ENOUGH_US:
                    return extra / count
            count *= 2
        raise TimingError("this port's clock stops while interrupts are masked")

    def _calibrate(self, level: int) -> int:
        """Build the tables, by timing slots at the level the line has. Returns the top rate."""
        cpu_hz, still = _cpu_hz(), bytes((level,))
        bare_us = self._each_us(lambda count: self._time_us(still * count, 0))
        spin_us = self._each_us(lambda count: self._time_us(still, count))

        edge, middle, wanted_us = _shape(self._bitrate, self._ack, bare_us)
        pad = max(0, round((wanted_us - bare_us) / spin_us))
        if bare_us + pad * spin_us < _SHORTEST_US:
            pad += 1
        self._tables = _tables(self._runs, edge, middle, bare_us + pad * spin_us)
        self._pad, self._cpu_hz = pad, cpu_hz
        return int(1e6 / max(bare_us, _SHORTEST_US) / (2 * edge + middle))

    def send(self, frame: int, wake: bool) -> None:
        if _cpu_hz() != self._cpu_hz:
            self._calibrate(_LOW if wake else _HIGH)
        play, target, pad, read = self._play, self._target, self._pad, self._read
        slots, word, ack = self._tables[wake], frame | 1 << _HIGH, self._ack
        state = _mask()
        try:
            play(target, slots, word, pad)
            reply = read()  # with no branch before it, at which a waiting callback would run
        finally:
            _unmask(state)
        if ack:
            for _ in range(14):  # an ACK lasts 512 µs at most
                if read():
                    break
                clock.sleep_us(50)
            check_ack(reply, read())

    def low(self) -> None:
        self._play(self._target, bytes((_LOW,)), 0, 0)

    def close(self) -> None:
        self._gpio.close(self._ack)
