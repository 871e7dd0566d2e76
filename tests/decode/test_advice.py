"""A refusal, or "no frame", names its cause; and the flag that it names mends the capture."""

import zipfile

import numpy as np
import pytest

from tests.decode.waves import Wave, save_sr, scope_csv, vcd

CODES = [21, 5]
WAVE = Wave().enter().frames(CODES, gap=400)
LEVELS = WAVE.samples(1)


def rows(header, row):
    return header + "\n" + "".join(f"{row(n)}{level * 3.3:.1f}\n" for n, level in enumerate(LEVELS))


def assert_mended(result):
    assert (result.status, result.codes) == (0, CODES)
    assert result["frames"][0]["time_us"] == pytest.approx(3600, abs=1)


REFUSED = {
    "milliseconds": (rows("Time,CH1", lambda n: f"{n / 1e3},"), "--time-unit", "ms"),
    "microseconds": (WAVE.csv().replace("time_us", "t"), "--time-unit", "µs"),
    "no header": (WAVE.csv().partition("\n")[2], "--time-unit", "us"),
    "one column": (rows("CH1", lambda n: ""), "--sample-rate", "1MHz"),
    "two columns, no header": (rows("", lambda n: "0.1,"), "--sample-rate", "1 MS/s"),
    "an index": (rows("index,CH1", lambda n: f"{n},"), "--sample-rate", "1e6"),
    "too few digits": (rows("in s,C1", lambda n: f"{n / 1e6:.4f},"), "--sample-rate", "1000k"),
    "VCD": (vcd(a=WAVE).partition("\n")[2], "--time-unit", "ns"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_names_the_flag_that_settles_it(decode, name):
    file, flag, value = REFUSED[name]
    assert decode(file).advice == [flag]
    assert_mended(decode(file, flag, value))


def test_a_sigrok_session_without_a_rate(decode, tmp_path):
    session = save_sr(tmp_path / "a.sr", "probe1=D0", {"logic-1": LEVELS})
    assert_mended(decode(session, *decode(session).advice, "1MHz"))


def test_the_sample_rate_overrules_even_rows_but_not_a_list_of_changes(decode):
    assert_mended(decode(rows("Time (s),CH1", lambda n: f"{n / 4e6},"), "--sample-rate", "1M"))
    changes = decode(WAVE, "--sample-rate", "4M", text=True).out
    assert "sampled every 0.25 µs" in changes and "3.600  frame: code 21" in changes


@pytest.mark.parametrize(
    "flags",
    [("--threshold", "nan"), ("--threshold", "2mA"), ("--sample-rate", "0")]
    + [("--sample-rate", "1us"), ("--time-unit", "V")],
)
def test_a_value_that_does_not_fit_its_flag(decode, flags):
    assert flags[0] in decode(WAVE, *flags).refusal


MISREAD = {
    "inverted": scope_csv(WAVE.volts(3.3, 0)),
    "inverted, ": scope_csv(WAVE.volts(0, -3.3)),
    "inverted, as": WAVE.csv().replace(",0", ",x").replace(",1", ",0").replace(",x", ",1"),
    "1,000,000 times too fast": rows("time_us,CH1", lambda n: f"{n / 1e6},"),
    "1,000 times too slow": WAVE.csv().replace("time_us", "time_ms"),
    "time unit looks wrong": rows("Time,CH1", lambda n: f"{n / 1e6},").replace("Time", "t_ms"),
    "sample rate looks wrong": rows("; Samplerate: 1 kHz", lambda n: ""),
    "1,000 times too fast": vcd(a=WAVE).replace("1 ns", "1 ps"),
}


@pytest.mark.parametrize("cause", MISREAD)
def test_no_frame_names_the_flag_that_finds_them(decode, cause):
    result = decode(MISREAD[cause])
    assert (result.status, result.codes, result["pwm"], result.rules) == (1, [], [], [])
    assert cause in result["reason"]
    assert_mended(decode(MISREAD[cause], *result.advice))


def test_a_tiny_swing_is_read_at_the_threshold_advised(decode):
    file = scope_csv(WAVE.volts(0, 0.033))
    assert "swing is too small" in decode(file)["reason"]
    assert decode(file, *decode(file).advice).codes == CODES


NOISE = np.random.default_rng(1).normal(0, 1, len(LEVELS) * 4)
NO_FRAME = {
    "leave out --invert": (WAVE, "--invert"),
    "threshold of 5.00 V is outside the trace": (scope_csv(WAVE.volts()), "--threshold", 5),
    "noise of": (scope_csv(WAVE.volts() + 1.5 * NOISE),),
    "noise or another signal": ("; Samplerate: 4 MHz\n" + "\n".join(map(str, (NOISE > 0) * 1)),),
    "sample rate is too low": (scope_csv(WAVE.volts(interval=25), 25),),
    "carries PWM": (Wave().pwm(20_000, 0.3, 50),),
    "stays high": (scope_csv(3.3 + NOISE / 50),),
    "less than any frame": (WAVE.csv(3610, 3690),),
    "too few edges": (WAVE.csv(0, 4200),),
    "mend the first violation": (Wave().enter().frame(5, ends=(True, False)),),
    "on b, the capture holds too few": (vcd(a=Wave().high(500).low(9), b=Wave().low(500).high(9)),),
}


@pytest.mark.parametrize("cause", NO_FRAME)
def test_no_frame_comes_with_a_reason(decode, cause):
    result = decode(*NO_FRAME[cause], text=True)
    assert result.status == 1 and "No EasyScale frame" in result.out
    assert cause in result.out.partition("Likely reason: ")[2]


def test_a_frame_garbled_by_slow_sampling_is_doubted(decode):
    result = decode(scope_csv(Wave().enter().frames([21, 5, 10], gap=300).volts(interval=12), 12))
    assert "address" in result.rules and "sample rate is too low" in " ".join(result["notes"])


def test_frames_need_no_reason(decode):
    assert decode(WAVE)["reason"] is None


@pytest.mark.parametrize(
    ("name", "start", "words"),
    [
        ("a.isf", b":WFMPRE:NR_PT 1000;", "Tektronix .isf"),
        ("a.wfm", b"\x0f\x0f:WFM#003", "Tektronix .wfm"),
        ("a.trc", b"#9000001350WAVEDESC", "LeCroy"),
        ("a.bin", b"AG10", "Keysight"),
        ("a.bin", b"RG03", "Rigol"),
        ("a.bin", b"<SALEAE>", "Export Raw Data"),
        ("a.bin", b"\x02\x01", "save the waveform as CSV"),
        ("a.PSDATA", b"\x1f\x8b", "PicoScope"),
        ("a.csv.gz", b"\x1f\x8b", "unpack it"),
        ("a.csv", b"\x89PNG", "screenshot"),
    ],
)
def test_a_binary_format_is_named(decode, tmp_path, name, start, words):
    (tmp_path / name).write_bytes(start + bytes(range(256)))
    assert words in decode(tmp_path / name).refusal


@pytest.mark.parametrize(
    ("member", "words"),
    [("meta.json", "Logic 2"), ("header", "DSView"), ("xl/workbook.xml", "Excel")]
    + [("capture.csv", "unpack it")],
)
def test_a_zip_is_named_by_its_members(decode, tmp_path, member, words):
    with zipfile.ZipFile(tmp_path / "a", "w") as archive:
        archive.writestr(member, "")
    assert words in decode(tmp_path / "a").refusal
