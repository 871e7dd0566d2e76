"""The PIO program that sends EasyScale, as MicroPython and CircuitPython both load it.

One word makes one write, so nothing that the processor does can stretch a pulse:

    bit 0       send the entry pattern first
    bits 1-4    a bit's long part, less 17 cycles; its short part is always 8
    bits 5-28   the frame

A bit is low for a short part, shows its value, and is high for a short part. The program is the
same at every rate, so that machines can share it: the divider sets the speed, and Y holds the
number of cycles in 58 µs.
"""

from array import array

# fmt: off
PROGRAM = array("H", (
    0x80A0,  #  0         pull
    0x6021,  #  1         out x, 1
    0x60C4,  #  2         out isr, 4
    0x0028,  #  3         jmp !x, run
    0xB822,  #  4         mov x, y        side 1
    0x0145,  #  5 delay:  jmp x--, delay  [1]         116 µs high
    0xB022,  #  6         mov x, y        side 0
    0x0447,  #  7 detect: jmp x--, detect [4]         290 µs low
    0xBFE7,  #  8 run:    mov osr, osr    side 1 [7]  start; this also begins a new count of bits
    0xB726,  #  9 bit:    mov x, isr      side 0 [7]
    0x6701,  # 10         out pins, 1     [7]
    0x004B,  # 11 value:  jmp x--, value
    0x1FE9,  # 12         jmp !osre, bit  side 1 [7]
    0xB627,  # 13         mov x, osr      side 0 [6]  end of stream
    0x0048,  # 14         jmp x--, run                no chip's second run is all zeros
    0xB8E2,  # 15         mov osr, y      side 1
))
# fmt: on

ENTRY_US = 600  # more than the entry pattern takes at any rate


def pulses_us(bitrate: "float | None", ack: bool) -> "tuple[float, float]":
    """The short and the long part of a bit.

    The table allows 2 to 360 µs, at 1:2 or more. We use 1:3, or 1:4 where a pull-up slows the
    rise, and narrow that only at the two ends of the range.
    """
    bit_us = 1e6 / (bitrate or (43_000 if ack else 100_000))
    short_us = max(bit_us / (4 + ack), 2.1, bit_us - 352)
    return short_us, max(bit_us - short_us, short_us * 17 / 8)


def config(
    runs: "tuple[int, ...]", ack: bool, bitrate: "float | None"
) -> "tuple[int, tuple[int, ...], int, int]":
    """The machine's clock in Hz, the instructions that load Y, a mask, and a frame's time in µs.

    A write's word is `frame << 5 ^ mask | wake`.
    """
    short_us, long_us = pulses_us(bitrate, ack)
    long_cycles = int(8 * long_us / short_us + 0.001)
    cycle_us = (short_us + long_us) / (8 + long_cycles)
    y, bits = int(58 / cycle_us), sum(runs)
    return (
        int(1e6 / cycle_us),
        # set y, high bits; mov isr, y; set y, low bits; in y, 5; mov y, isr
        (0xE040 | y >> 5, 0xA0C2, 0xE040 | y & 31, 0x4045, 0xA046),
        ((1 << bits) - 1) * ack << 5 | (long_cycles - 17) << 1,
        int((bits * (8 + long_cycles) + 40) * cycle_us),
    )
