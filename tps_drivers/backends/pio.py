"""The PIO program that sends EasyScale, as MicroPython and CircuitPython both load it.

One word makes one write, so nothing that the processor does can stretch a pulse:

    bit 0       send the entry pattern first
    bits 1-4    a bit's long part, less 17 cycles; its short part is always 8
    bits 5-28   the frame

A bit is low for a short part, shows its value, and is high for a short part. The program is the
same at every rate, so that machines can share it: the divider sets the speed, and Y holds the
number of cycles in 58 µs. With ACK, side-set and `out` work the pin's direction, where 1 pulls
the line low, so the frame is inverted.
"""

from array import array

from . import pulses_us

# fmt: off
_SEND = (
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
)
_HEAR_ACK = (
    0x6063,  # 16         out null, 3
    0xA027,  # 17         mov x, osr
    0x0052,  # 18 settle: jmp x--, settle             7 µs for the pull-up
    0x4001,  # 19         in pins, 1
    0xA022,  # 20         mov x, y
    0x05D7,  # 21 wait:   jmp pin, done   [5]
    0x0555,  # 22         jmp x--, wait   [5]         700 µs at most
    0x4001,  # 23 done:   in pins, 1
    0x8000,  # 24         push noblock
)
# fmt: on

ENTRY_US = 600  # the longest that the entry pattern takes, at the slowest rate
ACK_US = 1500  # and the wait for an ACK


def program(ack: bool) -> "array[int]":
    if not ack:
        return array("H", _SEND)
    words = array("H", [word ^ (word >> 1 & 0x800) for word in _SEND + _HEAR_ACK])  # flip `side`
    words[10] |= 0x80  # out pindirs
    return words


def settings(
    runs: "tuple[int, ...]", ack: bool, bitrate: "float | None"
) -> "tuple[int, tuple[int, ...], int, int]":
    """The machine's clock in Hz, the instructions that load Y, a mask and a frame's length in µs.

    A write's word is `frame << 5 ^ mask | wake`.
    """
    short_us, long_us = pulses_us(bitrate, ack)
    long_cycles = int(8 * long_us / short_us + 0.001)
    cycle_us = (short_us + long_us) / (8 + long_cycles)
    y = int(58 / cycle_us)
    # set y, high bits; mov isr, y; set y, low bits; in y, 5; mov y, isr
    load_y = (0xE040 | y >> 5, 0xA0C2, 0xE040 | y & 31, 0x4045, 0xA046)
    mask = ((1 << sum(runs)) - 1) * ack << 5 | (long_cycles - 17) << 1
    frame_us = (sum(runs) * (8 + long_cycles) + 16 * len(runs) + 5) * cycle_us
    return int(1e6 / cycle_us), load_y, mask, int(frame_us) + 1
