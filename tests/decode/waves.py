"""Builds control-line waveforms from the datasheets' descriptions, and saves them as captures."""

import zipfile

import numpy as np


class Wave:
    """A list of (level, microseconds), grown by chained calls."""

    def __init__(self, chip="TPS61165", short=10, long=30):
        self.chip, self.short, self.long = chip, short, long
        self.pulses = []

    def hold(self, level, us):
        if self.pulses and self.pulses[-1][0] == level:
            us += self.pulses.pop()[1]
        self.pulses.append((level, us))
        return self

    def low(self, us):
        return self.hold(0, us)

    def high(self, us):
        return self.hold(1, us)

    def enter(self, delay=150, low=350, then=100):
        return self.low(3000).high(delay).low(low).high(then)

    def pwm(self, hertz, duty, cycles):
        for _ in range(cycles):
            self.high(1e6 / hertz * duty).low(1e6 / hertz * (1 - duty))
        return self

    def frame(self, code, *, address=None, ack=None, gap=1000, ends=(True, True), change=None):
        """`ack` is how long the last low lasts. `change` gives some bits their own (low, high)."""
        rfa = ack is not None
        if self.chip in ("TPS61165", "TPS61158"):
            usual = 0x72 if self.chip == "TPS61165" else 0x58
            runs = [f"{address or usual:08b}", f"{rfa << 7 | code:08b}"]
        else:
            runs = [f"{(address or 0x8F) << 16 | rfa << 10 | code:024b}"[::-1]]
        count = 0
        for left, run in zip(range(-len(runs), 0), runs):
            for bit in run:
                usual = (self.short, self.long) if bit == "1" else (self.long, self.short)
                low, high = (change or {}).get(count, usual)
                self.low(low).high(high)
                count += 1
            if ends[left]:
                self.low(ack if rfa and left == -1 else self.short).high(self.short)
        return self.high(gap)

    def frames(self, codes, **options):
        for code in codes:
            self.frame(code, **options)
        return self

    @property
    def length(self):
        return sum(us for _, us in self.pulses)

    def rows(self, start=0, stop=None):
        """(time, level) at the start, at each edge, and at the end."""
        stop = self.length if stop is None else stop
        rows, now = [], 0
        for level, us in self.pulses:
            if now + us > start and now < stop:
                rows.append((max(now, start), level))
            now += us
        return [*rows, (stop, rows[-1][1])]

    def samples(self, interval=1.0, count=None):
        times, levels = np.array(self.rows()).T
        at = np.arange(count or int(self.length / interval)) * interval
        return levels[np.searchsorted(times, at, "right") - 1].astype(np.uint8)

    def volts(self, low=0.0, high=3.3, interval=0.25):
        return low + (high - low) * self.samples(interval)

    def csv(self, start=0, stop=None):
        return "time_us,level\n" + "".join(f"{t:.3f},{v}\n" for t, v in self.rows(start, stop))


def scope_csv(volts, interval=0.25):
    rows = (f"{n * interval / 1e6:.9f},{value:.3f}\n" for n, value in enumerate(volts))
    return "Time (s),CH1\n" + "".join(rows)


def vcd(**wires):
    """Waves by name, in nanoseconds."""
    codes = {name: chr(33 + place) for place, name in enumerate(wires)}
    changes = [
        (round(time * 1000), place, f"{level}{codes[name]}")
        for name, wave in wires.items()
        for place, (time, level) in enumerate(wave.rows())
    ]
    return "".join(
        [
            "$timescale 1 ns $end\n$scope module top $end\n",
            *(f"$var wire 1 {code} {name} $end\n" for name, code in codes.items()),
            "$upscope $end\n$enddefinitions $end\n",
            *(f"#{time}\n{change}\n" for time, _, change in sorted(changes)),
        ]
    )


def save_sr(path, device, members, compression=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", compression) as archive:
        archive.writestr("version", "2")
        archive.writestr("metadata", f"[global]\nsigrok version=0.5.2\n\n[device 1]\n{device}")
        for name, data in members.items():
            archive.writestr(name, bytes(data))
    return path
