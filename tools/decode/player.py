"""Plays a trace to the receiver, and puts it back in step wherever a chip would lose it."""

from collections.abc import Iterator

from tps_drivers.sim.events import Entry, Violation
from tps_drivers.sim.families import Family
from tps_drivers.sim.receiver import LONG_MAX_US

from ..capture.text import Progress
from ..capture.traces import Trace
from . import entry, framing, pwm, stalls
from .observer import Observer
from .timeline import MOST_FINDINGS, Remark, Timeline

# A scope's screen holds few cycles of PWM. In a long capture, so few are some protocol's bits.
_SCREEN_EDGES = 500
_FEWEST_CYCLES = 2


def play(trace: Trace, family: Family, framed: bool, progress: Progress) -> Timeline:
    """Decode a trace. `framed` says that frames were found on it."""
    player = _Player(trace, family, progress)
    for stretch in _stretches(trace, framed):
        player.play_to(stretch.first + 1)
        player.take_pwm(stretch)
    player.play_to(len(trace))
    return player.finish()


def pwm_only(trace: Trace) -> Timeline:
    """For a pin that knows no EasyScale."""
    timeline = Timeline()
    for stretch in _stretches(trace, framed=False):
        timeline.add(stretch)
    return timeline


def _stretches(trace: Trace, framed: bool) -> Iterator[pwm.Stretch]:
    strict = framed or len(trace) > _SCREEN_EDGES
    return pwm.stretches(trace, pwm.LONGER_THAN_A_FRAME if strict else _FEWEST_CYCLES)


class _Player:
    def __init__(self, trace: Trace, family: Family, progress: Progress) -> None:
        self._trace = trace
        self._family = family
        self._progress = progress
        self._observer = Observer(family, trace.resolution_us)
        self._receiver = self._observer.receiver
        self._timeline = self._observer.timeline
        self._next = 0  # the first edge that has been neither played nor passed over
        if not entry.began_off(trace, family):
            self._receiver.join("pwm")  # for want of knowing: a frame will show otherwise
            self._receiver.edge(trace.start_us, trace.first_level)

    def play_to(self, stop: int) -> None:
        trace, receiver, observer = self._trace, self._receiver, self._observer
        for first, last in trace.windows(self._next, stop):
            starts = {c.edge: c for c in framing.candidates(trace, self._family, first, last)}
            level = 1 - trace.level_after(first)
            for index, time_us in enumerate(trace.edges(first, last).tolist(), first):
                level ^= 1
                if index >= self._next:
                    receiver.edge(time_us, level)
                    if observer.stall:
                        self._judge_stall(index)
                if index in starts:
                    self._meet(starts[index], time_us)
            self._progress(last, len(trace))
        self._next = max(self._next, stop)

    def take_pwm(self, stretch: pwm.Stretch) -> None:
        """Its first rising edge has been played. The rest matter only in the entry window."""
        observer = self._observer
        in_easyscale = self._receiver.mode == "easyscale" and not observer.deaf
        if in_easyscale and stretch.cycles < pwm.LONGER_THAN_A_FRAME:
            return  # they may be bits
        if fault := self._judge_pwm(stretch, in_easyscale):
            self._timeline.find(fault)
        self._timeline.add(stretch)
        self._receiver.join("pwm")
        if in_easyscale:
            observer.woke_us = None  # so that later frames are not blamed on the entry
        observer.entry_failed |= observer.deaf
        observer.deaf = False
        shut_down = stretch.end_us - self._trace.time(stretch.last - 1) >= self._family.shutdown_us
        self._next = stretch.last + (-1 if shut_down else 1)  # entry may follow its last wake

    def finish(self) -> Timeline:
        trace, receiver = self._trace, self._receiver
        receiver.advance(trace.end_us)
        last_us = trace.time(len(trace) - 1) if len(trace) else trace.start_us
        mid_run = len(receiver.bits) not in (0, self._family.runs[0])
        if mid_run and trace.end_us - last_us > LONG_MAX_US + trace.resolution_us:
            receiver.edge(trace.end_us, 1 - receiver.level)  # too late, whenever it comes
            self._judge_stall(len(trace))
        elif receiver.bits:
            self._timeline.add(Remark(receiver.bits[0].time_us, "the capture ends inside a frame"))
        self._observer.close_frame()
        self._timeline.items.sort(key=lambda item: item.time_us)
        return self._timeline

    def _meet(self, candidate: framing.Candidate, time_us: float) -> None:
        """A frame may begin at this edge. If one does, see that the receiver thinks so too."""
        receiver, index = self._receiver, candidate.edge
        passed_over = index < self._next
        listening = receiver.mode == "easyscale" and not passed_over
        if listening and not (receiver.bits and candidate.alone):
            return
        if not framing.is_frame(self._trace, self._family, candidate):
            return
        if listening:
            message = f"a frame broke off after {len(receiver.bits)} bits"
            self._timeline.find(Violation(receiver.bits[0].time_us, "stall", message))
        elif receiver.mode == "pwm":
            self._frames_without_entry(index)
        receiver.join("easyscale")
        receiver.edge(time_us, 0)
        self._next = index + 1

    def _frames_without_entry(self, index: int) -> None:
        observer = self._observer
        if observer.woke_us is not None:
            observer.deaf = True
            if not observer.entry_failed:
                self._timeline.find(
                    entry.missed(self._trace, self._family, index, observer.woke_us)
                )
        elif 1 < index <= 2 * len(self._family.signature):
            text = "the capture starts inside a frame, or after the wake"
            self._timeline.add(Remark(self._trace.start_us, text))

    def _judge_stall(self, index: int) -> None:
        """If this edge ended a stall, name the fault and pass over what is left of the frame."""
        if not self._observer.stall:
            return
        (stall, bits), self._observer.stall = self._observer.stall, None
        listed = self._timeline.counts["violation"] < MOST_FINDINGS
        fault, resume = stalls.judge(self._trace, self._family, stall, bits, index, thorough=listed)
        self._timeline.find(fault)
        if resume > index:
            self._receiver.join("easyscale")
            self._next = resume

    def _judge_pwm(self, stretch: pwm.Stretch, in_easyscale: bool) -> Violation | None:
        woke_us, items = self._observer.woke_us, self._timeline.items
        if woke_us is not None and not in_easyscale:
            return entry.taken_for_entry(
                self._trace, self._family, stretch, stretch.first + 1, woke_us
            )
        if woke_us is not None and items[-1] == Entry(stretch.time_us):  # an odd first cycle
            return entry.taken_for_entry(
                self._trace, self._family, stretch, stretch.first - 1, woke_us
            )
        message = "PWM began while the chip was in EasyScale mode, where it sets no brightness"
        return Violation(stretch.time_us, "pwm", message) if in_easyscale else None
