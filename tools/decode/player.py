"""Plays a trace to the receiver, and puts it back in step wherever a chip would lose it."""

import math
from dataclasses import replace

import numpy as np

from tps_drivers.sim.events import Entry, Event, Violation
from tps_drivers.sim.families import Family
from tps_drivers.sim.receiver import (
    ACK_MAX_US,
    ENTRY_LOW_US,
    ENTRY_WINDOW_US,
    LONG_MAX_US,
    NOT_ENTRY_US,
    SHUTDOWN_US,
    Receiver,
)

from ..capture.text import Progress
from ..capture.traces import Trace
from . import framing, pwm
from .observer import Observer
from .timeline import Remark, Timeline

_FEWEST_CYCLES = 2  # of PWM, on a channel without frames


def play(trace: Trace, family: Family, framed: bool, progress: Progress) -> Timeline:
    """Decode a trace. `framed` says that frames were found on it."""
    player = _Player(trace, family, progress)
    for stretch in pwm.stretches(trace, pwm.LONGER_THAN_A_FRAME if framed else _FEWEST_CYCLES):
        player.play_to(stretch.first + 1)
        player.take_pwm(stretch)
    player.play_to(len(trace))
    return player.finish()


def pwm_only(trace: Trace) -> Timeline:
    """For a pin that knows no EasyScale."""
    timeline = Timeline()
    for stretch in pwm.stretches(trace, _FEWEST_CYCLES):
        timeline.add(stretch)
    return timeline


class _Player:
    def __init__(self, trace: Trace, family: Family, progress: Progress) -> None:
        self._trace = trace
        self._family = family
        self._progress = progress
        self._observer = Observer(family, trace.resolution_us)
        self._receiver = self._observer.receiver
        self._timeline = self._observer.timeline
        self._next = 0  # the first edge that has been neither played nor passed over
        self._begin()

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
        receiver, woke_us = self._receiver, self._observer.woke_us
        if receiver.mode == "easyscale" and not self._observer.deaf:
            if stretch.cycles < pwm.LONGER_THAN_A_FRAME:
                return  # they may be bits
            self._pwm_after_entry(stretch)
        elif woke_us is not None and stretch.time_us < woke_us + ENTRY_WINDOW_US:
            self._pwm_in_window(stretch, woke_us)
        self._timeline.add(stretch)
        receiver.join("pwm")  # and if the chip is not, that has now been said once
        self._observer.entry_failed |= self._observer.deaf
        self._observer.deaf = False
        self._next = stretch.last + 1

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

    def _begin(self) -> None:
        """Work out the chip's state at the start. Unless it was off, nothing shows its mode."""
        trace = self._trace
        low_us = (trace.time(0) if len(trace) else trace.end_us) - trace.start_us
        if trace.first_level or low_us >= SHUTDOWN_US or not self._begins_with_wake(low_us):
            self._receiver.join("pwm")
            self._receiver.edge(trace.start_us, trace.first_level)

    def _begins_with_wake(self, low_us: float) -> bool:
        """Is the first low the end of a shutdown, and not of a bit, an ACK or a PWM cycle?"""
        edges = self._trace.edges(0, 5).tolist()
        lows_us = np.diff(edges)[1::2]
        if len(lows_us) == 2 and low_us < 1.1 * lows_us.min() and np.ptp(lows_us) < lows_us[0] / 10:
            return False
        if low_us > ACK_MAX_US:
            return True
        near = framing.candidates(self._trace, self._family, 0, 2 * len(self._family.signature))
        if any(candidate.addressed and candidate.edge != 3 for candidate in near):
            return False
        events: list[Event] = []
        trial = Receiver(self._family, events.append, self._trace.resolution_us)
        for count, time_us in enumerate(edges[:3], 1):
            trial.edge(time_us, count % 2)
        return trial.mode == "easyscale"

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
            self._frames_without_entry(index, time_us)
        receiver.join("easyscale")
        receiver.edge(time_us, 0)
        self._next = index + 1

    def _frames_without_entry(self, index: int, time_us: float) -> None:
        observer, woke_us = self._observer, self._observer.woke_us
        if woke_us is None:
            if 1 < index <= 2 * len(self._family.signature):
                text = "the capture starts inside a frame, or after the wake"
                self._timeline.add(Remark(self._trace.start_us, text))
            return
        observer.deaf = True
        if observer.entry_failed:
            return
        outcome = "so the chip is in PWM mode and ignores the frames"
        fell_us, rose_us = self._trace.edges(max(0, index - 2), max(2, index)).tolist()
        if fell_us > woke_us and rose_us - fell_us > NOT_ENTRY_US:
            late_us = rose_us - woke_us
            message = (
                f"the entry pattern ended {late_us:.2f} µs after the wake,"
                f" past the window of {ENTRY_WINDOW_US} µs, {outcome}"
            )
            self._timeline.find(Violation(fell_us, "entry", message, late_us, ENTRY_WINDOW_US))
        else:
            low_us = rose_us - fell_us if fell_us > woke_us else 0.0
            message = (
                f"the entry low lasted {low_us:.2f} µs, under the limit of {ENTRY_LOW_US} µs"
                if low_us
                else "no entry pattern followed the wake"
            )
            at_us = fell_us if low_us else time_us
            self._timeline.find(
                Violation(at_us, "entry", f"{message}, {outcome}", low_us, ENTRY_LOW_US)
            )

    def _judge_stall(self, index: int) -> None:
        """Name the fault, and pass over what is left of the frame. `index` ended the long pulse."""
        assert self._observer.stall
        (stall, bits), self._observer.stall = self._observer.stall, None
        trace, runs = self._trace, self._family.runs
        in_high = not trace.level_after(index)
        resume = index if in_high else index + 1
        owed = len(self._family.signature) - (bits + (bits >= runs[0]) + 1)  # lows
        rest = self._remains(resume, owed)
        if in_high and bits + 1 in (runs[0], sum(runs)) and rest < owed:
            message = f"no end of stream closed bit {bits + 1}: {stall.message}"
            stall = replace(stall, rule="end-of-stream", message=message)
        elif not bits and not rest:
            fell_us, rose_us = trace.edges(resume - 2, resume).tolist()
            message = f"a lone low of {rose_us - fell_us:.2f} µs is part of no frame"
            stall = Violation(fell_us, "stray", message, rose_us - fell_us)
        self._timeline.find(stall)
        if rest or index == len(trace):
            self._receiver.join("easyscale")
            self._next = resume + 2 * rest

    def _remains(self, index: int, owed: int) -> int:
        """How many lows from this falling edge on belong to a frame that lacks `owed` of them."""
        widths = np.diff(self._trace.edges(index, index + 2 * owed + 1), append=math.inf)
        lows_us, highs_us = widths[::2].tolist(), widths[1::2].tolist()
        rest = 0
        for count, (low_us, high_us) in enumerate(zip(lows_us, highs_us), 1):
            if low_us >= SHUTDOWN_US:
                break
            if high_us > LONG_MAX_US:
                rest = count
        if rest < owed <= len(highs_us) and max(lows_us[:owed]) < SHUTDOWN_US:
            after = framing.candidates(self._trace, self._family, index, index + 2 * owed + 1)
            rest = next(((c.edge - index) // 2 for c in after if c.addressed), rest)
        return rest

    def _pwm_in_window(self, stretch: pwm.Stretch, woke_us: float) -> None:
        """TPS61165 section 9.2.1.2.1: in the entry window, no low of PWM may pass 160 µs."""
        fell_us, rose_us = self._trace.edges(stretch.first + 1, stretch.first + 3).tolist()
        if min(rose_us, woke_us + ENTRY_WINDOW_US) - fell_us > NOT_ENTRY_US:
            self._taken_for_entry(stretch, fell_us, rose_us - fell_us)

    def _pwm_after_entry(self, stretch: pwm.Stretch) -> None:
        last = self._timeline.items[-1] if self._timeline.items else None
        if isinstance(last, Entry) and last.time_us == stretch.time_us:
            fell_us = self._trace.time(stretch.first - 1)
            self._taken_for_entry(stretch, fell_us, stretch.time_us - fell_us)
        else:
            message = "PWM began while the chip was in EasyScale mode, where it sets no brightness"
            self._timeline.find(Violation(stretch.time_us, "pwm", message))

    def _taken_for_entry(self, stretch: pwm.Stretch, fell_us: float, low_us: float) -> None:
        message = (
            f"PWM at {stretch.frequency_hz:.0f} Hz was low for {low_us:.2f} µs in the entry window,"
            f" over the limit of {NOT_ENTRY_US} µs: the chip may take it for entry and ignore it"
        )
        doubt = low_us - NOT_ENTRY_US <= self._trace.resolution_us
        severity = "uncertain" if doubt else "violation"
        self._timeline.find(
            Violation(fell_us, "pwm-entry", message, low_us, NOT_ENTRY_US, severity)
        )
