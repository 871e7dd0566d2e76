"""Reads a sigrok session (.sr): a zip of an INI file and raw samples."""

import configparser
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..errors import CommandError
from . import limits
from .analogue import Samples
from .comparator import Comparator
from .swing import Swing
from .text import Progress
from .traces import Capture, Trace, check_span, printable
from .units import sample_interval_us

_BLOCK_BYTES = 1 << 18
_CHANNEL = re.compile(r"(probe|analog)([1-9][0-9]{0,3})")
# What zipfile and configparser raise at a file that is cut short, altered or encrypted.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    configparser.Error,
    EOFError,
    KeyError,
    OSError,
    RuntimeError,
    ValueError,
)


def read(path: Path, capture: Capture, progress: Progress) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            _Session(path, archive, capture, progress).read()
    except _DAMAGE as error:
        raise CommandError(f"the .sr cannot be unpacked ({printable(str(error))}); save it again")


class _Session:
    def __init__(
        self, path: Path, archive: zipfile.ZipFile, capture: Capture, progress: Progress
    ) -> None:
        self._path = path
        self._capture = capture
        self._progress = progress
        _check_members(archive)
        parser = configparser.ConfigParser(interpolation=None, strict=False)
        parser.read_string(archive.read("metadata").decode("utf-8-sig", "replace"))
        self._device = dict(parser["device 1"]) if "device 1" in parser else {}
        stated_us = sample_interval_us(self._device.get("samplerate", ""))
        interval_us = capture.flags.interval_us or stated_us
        if not interval_us:
            raise CommandError("the .sr states no sample rate; give it with --sample-rate")
        self._interval_us = interval_us

    def read(self) -> None:
        keys = [match for key in self._device if (match := _CHANNEL.fullmatch(key))]
        traces = self._capture.open([[self._device[key[0]]] for key in keys])
        probes, samples = {}, 0
        for place, trace in traces.items():
            kind, number = keys[place].groups()
            if kind == "probe":
                probes[int(number) - 1] = trace
            else:
                samples = max(samples, self._analogue(f"analog-1-{number}", trace))
        if probes:
            samples = max(samples, self._logic(probes))
        if not samples:
            raise CommandError("the .sr holds no samples; capture it again")
        self._capture.finish(samples * self._interval_us, self._interval_us)

    def _logic(self, probes: dict[int, Trace]) -> int:
        """Fill the traces, given by their bit in a sample. Returns the number of samples."""
        width = int(self._device.get("unitsize", "1"))
        if not max(probes) // 8 < width <= limits.CHANNELS:
            raise ValueError(f"a unitsize of {width} does not suit its channels")
        count = 0
        for block in self._blocks(self._device.get("capturefile", "logic-1"), width):
            samples = np.frombuffer(block, np.uint8).reshape(-1, width)
            changes = np.flatnonzero(np.append(True, (samples[1:] != samples[:-1]).any(axis=1)))
            times_us, changed = (count + changes) * self._interval_us, samples[changes]
            for bit, trace in probes.items():
                trace.add(times_us, changed[:, bit // 8] & (1 << bit % 8) != 0)
            self._capture.check_size()
            count += len(samples)
        return count

    def _analogue(self, stem: str, trace: Trace) -> int:
        swing, count = Swing(), 0
        for times_us, volts in self._volts(stem):
            swing.add(times_us, volts)
            count += len(volts)
        comparator = Comparator(swing, 1.0, self._capture.flags)
        for times_us, volts in self._volts(stem):
            trace.add(times_us, comparator.levels(times_us, volts))
            self._capture.check_size()
        trace.analogue = comparator.finish(lambda: self._volts(stem))
        return count

    def _volts(self, stem: str) -> Samples:
        count = 0
        for block in self._blocks(stem, 4):
            volts = np.nan_to_num(np.frombuffer(block, "<f4")).astype(np.float64)
            check_span((count + len(volts)) * self._interval_us)
            yield (count + np.arange(len(volts))) * self._interval_us, volts
            count += len(volts)

    def _blocks(self, stem: str, width: int) -> Iterator[bytes]:
        """Whole samples from the member `stem`, or from its parts `stem-1`, `stem-2`..."""
        pattern = re.compile(re.escape(stem) + r"(?:-([0-9]{1,9}))?")
        with zipfile.ZipFile(self._path) as archive:
            parts = {
                int(match[1] or 1): member
                for member in archive.infolist()
                if (match := pattern.fullmatch(member.filename))
            }
            done, total, rest = 0, sum(member.file_size for member in parts.values()), b""
            for block in _unpack(archive, stem, parts):
                done += len(block)
                self._progress(done, total)
                block = rest + block
                whole = len(block) - len(block) % width
                rest = block[whole:]
                if whole:
                    yield block[:whole]


def _unpack(
    archive: zipfile.ZipFile, stem: str, parts: dict[int, zipfile.ZipInfo]
) -> Iterator[bytes]:
    for number in range(1, len(parts) + 1):
        if number not in parts:
            raise ValueError(f"{stem}-{number} is missing")
        with archive.open(parts[number]) as stream:
            while block := stream.read(_BLOCK_BYTES):
                yield block


def _check_members(archive: zipfile.ZipFile) -> None:
    """zipfile never inflates a member past its stated size, so these sums can be trusted."""
    members = archive.infolist()
    if sum(member.file_size for member in members) > limits.FILE_BYTES:
        raise CommandError(
            f"the .sr unpacks to more than the limit of {limits.FILE_BYTES >> 30} GiB;"
            " save a shorter part"
        )
    if archive.getinfo("metadata").file_size > limits.DECLARATION_BYTES:
        raise ValueError("its metadata is too large")
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise ValueError("sigrok does not use its kind of compression")
