"""Turns what the receiver reports into a timeline, adding what only an onlooker can know."""

from dataclasses import replace

from tps_drivers.sim.events import Entry, Event, Frame, Margin, Shutdown, Violation, Wake
from tps_drivers.sim.families import Family
from tps_drivers.sim.receiver import LONG_MAX_US, ROUNDING_US, Receiver

from .timeline import Command, Timeline


class Observer:
    """Listens to one receiver."""

    def __init__(self, family: Family, resolution_us: float) -> None:
        self.timeline = Timeline(family=family)
        self.receiver = Receiver(family, self._report, resolution_us, self._measure)
        self.woke_us: float | None = None  # None until the capture shows a wake
        self.deaf = False  # the chip is in PWM mode, and only we read the frames
        self.entry_failed = False  # and that has been reported, since the wake
        self.stall: tuple[Violation, int] | None = None  # not yet judged; the bits before it
        self._resolution_us = resolution_us
        self._open: tuple[Frame, Command] | None = None  # waiting for its end of stream

    def close_frame(self) -> None:
        """The last frame's end of stream is over, or never will be."""
        if not self._open:
            return
        (frame, command), self._open = self._open, None
        if frame.end_us is not None:
            command.end_us = frame.end_us
            if frame.ack_requested:
                self._judge_ack(frame, command, frame.end_us - frame.latch_us)

    def _report(self, event: Event) -> None:
        if isinstance(event, Violation):
            self._violation(event)
            return
        self.close_frame()
        if isinstance(event, Frame):
            self._frame(event)
            return
        if isinstance(event, Shutdown):
            self.deaf = self.entry_failed = False
        elif isinstance(event, Wake):
            self.woke_us = event.time_us
        elif isinstance(event, Entry):
            self.entry_failed = False
        self.timeline.add(event)

    def _frame(self, frame: Frame) -> None:
        command = Command(
            frame.time_us,
            frame.latch_us,
            frame.address,
            frame.code,
            self.receiver.family.shares[frame.code],
            frame.ack_requested,
            accepted=frame.accepted and not self.deaf,
            acked=None if frame.ack_requested else False,
        )
        self.timeline.add(command)
        self._open = frame, command

    def _violation(self, violation: Violation) -> None:
        if violation.rule == "stall" and violation.measured and violation.severity == "violation":
            self.stall = violation, len(self.receiver.bits)
        elif violation.rule == "stall" and violation.measured is None:
            ms = self.receiver.family.shutdown_us / 1000
            message = (
                f"the line stayed low inside a frame until the chip shut down, after {ms:g} ms"
            )
            self.timeline.find(replace(violation, message=message, limit=LONG_MAX_US))
        elif not (self.deaf and violation.rule == "erratum"):
            self.entry_failed |= violation.rule == "entry" and violation.severity == "violation"
            self.timeline.find(violation)

    def _measure(self, margin: Margin) -> None:
        if margin.rule == "stall" and margin.spare_us < -self._resolution_us:
            return  # it may be the idle line after a missing end of stream
        if margin.limit == self.receiver.family.ack_end_us and margin.spare_us >= 0:
            return  # the chip times its ACK, not the host
        self.timeline.measure(margin)
        if -ROUNDING_US <= margin.spare_us < self._resolution_us * 0.999 - ROUNDING_US:
            message = (
                f"{margin.what} lasted {margin.measured:.2f} µs,"
                f" within a sample of the limit of {margin.limit:.2f} µs"
            )
            self.timeline.find(
                Violation(
                    margin.time_us, margin.rule, message, margin.measured, margin.limit, "uncertain"
                )
            )

    def _judge_ack(self, frame: Frame, command: Command, low_us: float) -> None:
        """Host and chip both pull low, so an ACK shows only as a low longer than the host's own."""
        own_us = max(max(bit.low_us, bit.high_us) for bit in frame.bits)
        if low_us > self.receiver.family.ack_end_us + self._resolution_us + ROUNDING_US:
            return  # stuck low, which the receiver has reported
        if low_us > min(2 * own_us, LONG_MAX_US) + self._resolution_us:
            command.acked = True
            return
        if low_us <= 1.1 * own_us + self._resolution_us:
            command.acked = False
        if command.accepted:
            verdict = "no ACK came" if command.acked is False else "an ACK may not have come"
            message = (
                f"{verdict}: the line was low for {low_us:.2f} µs after the frame,"
                f" and the host's own pulses last up to {own_us:.2f} µs"
            )
            severity = "violation" if command.acked is False else "uncertain"
            self.timeline.find(
                Violation(frame.latch_us, "no-ack", message, low_us, own_us, severity)
            )
