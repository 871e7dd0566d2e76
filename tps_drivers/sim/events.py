"""What a receiver reports. Every time is in microseconds."""

from dataclasses import dataclass, field


@dataclass
class Shutdown:
    """The chip went off."""

    time_us: float


@dataclass
class Wake:
    """The chip started, in PWM mode until an entry pattern says otherwise."""

    time_us: float


@dataclass
class Entry:
    """The entry pattern was complete: the chip now listens for frames."""

    time_us: float


@dataclass
class Bit:
    """A low and the high after it."""

    time_us: float
    low_us: float
    high_us: float

    @property
    def value(self) -> int:
        return int(self.high_us > self.low_us)


@dataclass
class Frame:
    """A whole command, reported at the falling edge that closes its last bit."""

    time_us: float
    latch_us: float
    address: int
    code: int
    ack_requested: bool
    accepted: bool  # the address was this chip's
    bits: list[Bit] = field(repr=False)
    end_us: float | None = None  # when the line rose again, after end of stream or the ACK


@dataclass
class Violation:
    """A breach of the datasheet. `rule` is a stable name; `message` is for people."""

    time_us: float
    rule: str
    message: str
    measured: float | None = None
    limit: float | None = None
    severity: str = "violation"  # or "warning", or "uncertain" within a sample of the limit


@dataclass
class Margin:
    """How close a time came to its limit. `spare_us` is negative if it was past it."""

    time_us: float
    rule: str
    what: str
    measured: float
    limit: float
    spare_us: float


Event = Shutdown | Wake | Entry | Frame | Violation
