"""What a frame means to each EasyScale family, read from the datasheets apart from the drivers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Family:
    """The facts that a receiver needs."""

    name: str
    address: int
    runs: tuple[int, ...]  # the bits before each end of stream
    # From bits in wire order to (address, code, ACK requested, bits that must be zero).
    fields: Callable[[Sequence[int]], tuple[int, int, bool, int]]
    shares: Sequence[float]  # of full scale, by code
    risky_below: int = 0  # raising the code from under this one meets the erratum
    signature: str = ""  # a frame's lows in wire order: a bit that never varies, or a dot
    pwm_hz: tuple[int, int] | None = None  # where the same pin takes PWM
    # The timing tables of the TPS61165 and the TPS61162 agree on these.
    shutdown_us: int = 2500
    entry_delay_us: int = 100
    entry_low_us: int = 260
    entry_window_us: int = 1000
    ack_us: int = 512
    rest_us: int = 0  # the least that the line is low before an entry

    @property
    def ack_end_us(self) -> int:
        """The latest that an ACK ends, from the frame's last falling edge."""
        return 2 + self.ack_us


def _number(msb_first: Sequence[int]) -> int:
    return int("".join(map(str, msb_first)), 2)


def _tps61165_fields(bits: Sequence[int]) -> tuple[int, int, bool, int]:
    """Table 4: DA7 to DA0, then RFA, A1, A0 and D4 to D0."""
    return _number(bits[:8]), _number(bits[11:]), bool(bits[8]), _number(bits[9:11])


def _tps61162_fields(bits: Sequence[int]) -> tuple[int, int, bool, int]:
    """Table 2: D0 to D8, a spare bit, RFA, five spare bits, then DA0 to DA7."""
    spare = _number([bits[9], *bits[11:16]])
    return _number(bits[:15:-1]), _number(bits[8::-1]), bool(bits[10]), spare


# Table 3 rises by 3 mV from 5 mV, then by 6 mV, then by 12 mV.
_FEEDBACK_MV = (0, *range(5, 39, 3), *range(44, 105, 6), *range(116, 201, 12))

TPS61165 = Family(
    "TPS61165",
    0x72,
    (8, 8),
    _tps61165_fields,
    [mv / 200 for mv in _FEEDBACK_MV],
    risky_below=3,
    signature="01110010..........",
    pwm_hz=(6_500, 100_000),  # section 9.2.1.2.2
)
TPS61162 = Family(
    "TPS61162",
    0x8F,
    (24,),
    _tps61162_fields,
    [code / 511 for code in range(512)],
    signature=".........0.0000011110001.",
)
TPS61162A = replace(TPS61162, rest_us=100_000)
# The times are those that TI's Linux driver keeps, but for the window, which is assumed.
TPS61158 = replace(
    TPS61165,
    name="TPS61158",
    address=0x58,
    signature="01011000..........",
    pwm_hz=(20_000, 100_000),
    shutdown_us=4000,
    entry_low_us=450,
    entry_window_us=3500,
    ack_us=900,
)
