"""Gives the simulator's I2C bus, which moves whole bytes, an SCL and an SDA to look at."""

from collections.abc import Iterator
from typing import Any

from tps_drivers import sim


class Line:
    """Shaped like a simulated pin, as far as a waveform goes. It idles high."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._edges = [(0.0, 1)]

    def edges(self) -> Iterator[tuple[float, int]]:
        return iter(self._edges)

    def set(self, time_us: float, level: int) -> None:
        if level != self._edges[-1][1]:
            self._edges.append((time_us, level))


class I2CProbe:
    """Passes each transfer on, and draws it over the time that it took."""

    def __init__(self, bus: sim.I2C, clock: sim.Clock, chip: str) -> None:
        self._bus, self._clock = bus, clock
        self.scl, self.sda = Line(f"{chip}_SCL"), Line(f"{chip}_SDA")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._bus, name)

    def writeto(self, address: int, data: bytes, stop: bool = True) -> int:
        began_us = self._clock.now_us
        count = self._bus.writeto(address, data, stop)
        self._draw(began_us, [address << 1, *data], last_ack=0, stop=stop)
        return count

    def readfrom_into(self, address: int, buffer: bytearray, stop: bool = True) -> None:
        began_us = self._clock.now_us
        self._bus.readfrom_into(address, buffer, stop)
        self._draw(began_us, [address << 1 | 1, *buffer], last_ack=1, stop=stop)

    def _draw(self, began_us: float, message: list[int], last_ack: int, stop: bool) -> None:
        bits = [bit for byte in message for bit in (*map(int, f"{byte:08b}"), 0)]
        bits[-1] = last_ack
        states = [(1, 1), (1, 0), (1, 0)]  # (SCL, SDA), from the start condition on
        for bit in (*bits, int(not stop)):
            states += [(0, states[-1][1]), (0, bit), (1, bit), (1, bit)]
        states.append((1, 1))
        step_us = (self._clock.now_us - began_us) / len(states)
        for place, (scl, sda) in enumerate(states):
            self.scl.set(began_us + place * step_us, scl)
            self.sda.set(began_us + place * step_us, sda)
