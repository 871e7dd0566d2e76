"""What decoding one channel gives: events in order, faults by severity, and the worst margin."""

from collections import Counter
from dataclasses import dataclass, field

from tps_drivers.sim.events import Entry, Margin, Shutdown, Violation, Wake
from tps_drivers.sim.receiver import ROUNDING_US

from ..errors import CommandError
from .pwm import Stretch

MOST_EVENTS = 1_000_000
MOST_FINDINGS = 1000  # of each severity; the rest are only counted
SEVERITIES = ("violation", "warning", "uncertain")
_TIMED = ("stall", "entry", "pwm-entry")  # judged here, so the receiver may give no margin for them

_CURES = {
    "entry": "after 2.5 ms low, send at least 100 µs high and 260 µs low, all within 1 ms",
    "pwm-entry": "use 6.5 kHz or more, or hold the line high for the first 1 ms",
    "pwm": "hold the line low for 2.5 ms before changing from EasyScale to PWM",
    "pwm-frequency": "use 6.5 to 100 kHz",
    "stall": "mask interrupts during a frame or let PIO or a UART time it; then restart the chip",
    "stray": "look for a glitch; a shutdown takes 2.5 ms low, and entry works only after one",
    "end-of-stream": "end the last bit, and a TPS61165's address, with a low of 2 to 360 µs",
    "start": "hold the line high for 2 µs or more before the first bit",
    "pulse": "keep a bit's short part from 2 to 180 µs; a weak pull-up shortens the highs",
    "ratio": "make a bit's long part at least twice its short part",
    "bitrate": "send at 160 kbit/s or less",
    "address": "check the chip and the bit order: TPS61165 MSB first, the others LSB first",
    "no-ack": "check the chip's supply and its entry, and that the pin is open drain",
    "erratum": "keep to codes 3 and up, and turn off by holding the line low for 2.5 ms",
}


@dataclass
class Cause(Violation):
    """A fault in the signal itself. It has its own cure, and is listed before what it may cause."""

    cure: str = ""


def cure(finding: Violation) -> str:
    return finding.cure if isinstance(finding, Cause) else _CURES[finding.rule]


@dataclass(slots=True)
class Command:
    """A frame, and what became of it."""

    time_us: float
    end_us: float
    address: int
    code: int
    share: float
    ack_requested: bool
    accepted: bool  # False for another address, or a chip in PWM mode
    acked: bool | None  # None where the capture cannot tell


@dataclass
class Remark:
    """Something that the reader should know, and that is no fault."""

    time_us: float
    text: str


Item = Shutdown | Wake | Entry | Command | Stretch | Remark


@dataclass
class Timeline:
    items: list[Item] = field(default_factory=list)
    findings: list[Violation] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)  # by severity
    margin: Margin | None = None

    @property
    def frames(self) -> list[Command]:
        return [item for item in self.items if isinstance(item, Command)]

    def of(self, severity: str) -> list[Violation]:
        found = (finding for finding in self.findings if finding.severity == severity)
        return sorted(found, key=lambda finding: (not isinstance(finding, Cause), finding.time_us))

    def add(self, item: Item) -> None:
        if len(self.items) >= MOST_EVENTS:
            raise CommandError(
                f"the timeline is over the limit of {MOST_EVENTS:,} events; export a shorter part"
            )
        self.items.append(item)

    def find(self, finding: Violation) -> None:
        self.counts[finding.severity] += 1
        if self.counts[finding.severity] <= MOST_FINDINGS or isinstance(finding, Cause):
            self.findings.append(finding)
        timed_here = finding.rule in _TIMED or isinstance(finding, Cause)
        if timed_here and finding.measured and finding.limit:
            rule, measured, limit = finding.rule, finding.measured, finding.limit
            if finding.severity == "violation":
                past_us = abs(measured - limit)
                self.measure(Margin(finding.time_us, rule, rule, measured, limit, -past_us))

    def measure(self, margin: Margin) -> None:
        if not self.margin or margin.spare_us < self.margin.spare_us - ROUNDING_US:
            self.margin = margin
