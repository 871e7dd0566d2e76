"""What decoding one channel gives: events in order, faults by severity, and the worst margin."""

from collections import Counter
from dataclasses import dataclass, field

from tps_drivers.sim.events import Entry, Margin, Shutdown, Violation, Wake
from tps_drivers.sim.families import TPS61165, Family
from tps_drivers.sim.receiver import ROUNDING_US

from ..errors import CommandError
from .pwm import Stretch

MOST_EVENTS = 1_000_000
MOST_FINDINGS = 1000  # of each severity; the rest are only counted
SEVERITIES = ("violation", "warning", "uncertain")
_TIMED = ("stall", "entry", "pwm-entry")  # judged here, so the receiver may give no margin for them

_CURES = {
    "entry": "after {off} low, send at least {high} µs high and {low} µs low, all within {window}",
    "rest": "keep EN low for over {rest} before waking this chip again",
    "pwm-entry": "use {lowest:g} kHz or more, or hold the line high for the first {window}",
    "pwm": "hold the line low for {off} before changing from EasyScale to PWM",
    "pwm-frequency": "use {lowest:g} to {highest:g} kHz",
    "stall": "mask interrupts during a frame or let PIO or a UART time it; then restart the chip",
    "stray": "look for a glitch; a shutdown takes {off} low, and entry works only after one",
    "end-of-stream": "end the last bit, and a TPS61165's address, with a low of 2 to 360 µs",
    "start": "hold the line high for 2 µs or more before the first bit",
    "pulse": "keep a bit's short part from 2 to 180 µs; a weak pull-up shortens the highs",
    "ratio": "make a bit's long part at least twice its short part",
    "bitrate": "send at 160 kbit/s or less",
    "address": "check the chip and the bit order: TPS61162 family LSB first, the others MSB first",
    "no-ack": "check the chip's supply and its entry, and that the pin is open drain",
    "erratum": "keep to codes 3 and up, and turn off by holding the line low for {off}",
}


@dataclass
class Cause(Violation):
    """A fault in the signal itself. It has its own cure, and is listed before what it may cause."""

    cure: str = ""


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
    family: Family = TPS61165  # whose times the cures give

    @property
    def frames(self) -> list[Command]:
        return [item for item in self.items if isinstance(item, Command)]

    def of(self, severity: str) -> list[Violation]:
        found = (finding for finding in self.findings if finding.severity == severity)
        return sorted(found, key=lambda finding: (not isinstance(finding, Cause), finding.time_us))

    def cure(self, finding: Violation) -> str:
        if isinstance(finding, Cause):
            return finding.cure
        family = self.family
        lowest, highest = family.pwm_hz or TPS61165.pwm_hz or (0, 0)
        return _CURES[finding.rule].format(
            off=f"{family.shutdown_us / 1000:g} ms",
            window=f"{family.entry_window_us / 1000:g} ms",
            rest=f"{family.rest_us / 1000:g} ms",
            high=family.entry_delay_us,
            low=family.entry_low_us,
            lowest=lowest / 1000,
            highest=highest / 1000,
        )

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
