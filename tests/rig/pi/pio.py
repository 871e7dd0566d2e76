"""/dev/pio0: the Pi 5's four state machines, which execute what is loaded into them.

The instructions and registers are as the RP2040's datasheet has them, in sections 3.4 and 3.7.
"""

import collections
import ctypes
import errno
from ctypes import c_uint8 as u8
from ctypes import c_uint16 as u16
from ctypes import c_uint32 as u32

_CLOCK_MHZ = 200
_WORD = 0xFFFFFFFF


def _args(**fields):
    return type("Args", (ctypes.Structure,), {"_fields_": list(fields.items())})


# By number: an ioctl's name in rp1_pio_if.h, its direction, and its structure there and here.
IOCTLS = {
    11: ("ADD_PROGRAM", 1, "pio_add_program", _args(num_instrs=u16, origin=u16, instrs=u16 * 32)),
    20: ("SM_CLAIM", 1, "pio_sm_claim", _args(mask=u16)),
    30: ("SM_INIT", 1, "pio_sm_init", _args(sm=u16, initial_pc=u16, config=u32 * 4)),
    32: ("SM_EXEC", 1, "pio_sm_exec", _args(sm=u16, instr=u16, blocking=u8, rsvd=u8)),
    33: ("SM_CLEAR_FIFOS", 1, "pio_sm_clear_fifos", _args(sm=u16)),
    35: ("SM_SET_PINS", 1, "pio_sm_set_pins", _args(sm=u16, rsvd=u16, values=u32, mask=u32)),
    36: ("SM_SET_PINDIRS", 1, "pio_sm_set_pindirs", _args(sm=u16, rsvd=u16, dirs=u32, mask=u32)),
    37: ("SM_SET_ENABLED", 1, "pio_sm_set_enabled", _args(mask=u16, enable=u8, rsvd=u8)),
    41: ("SM_PUT", 1, "pio_sm_put", _args(sm=u16, blocking=u8, rsvd=u8, data=u32)),
    42: ("SM_GET", 3, "pio_sm_get", _args(sm=u16, blocking=u8, rsvd=u8, data=u32)),
    44: (
        "SM_FIFO_STATE",
        1,
        "pio_sm_fifo_state",
        _args(sm=u16, tx=u8, rsvd=u8, level=u16, empty=u8, full=u8),
    ),
    51: ("GPIO_SET_FUNCTION", 1, "gpio_set_function", _args(gpio=u16, fn=u16)),
}


def request_for(number):
    _, direction, _, args = IOCTLS[number]
    return direction << 30 | ctypes.sizeof(args) << 16 | 102 << 8 | number


class Pio:
    def __init__(self, pi):
        self.clock, self.header = pi.clock, pi.header
        self.memory = [0] * 32
        self.programs = {}  # by their words: where they are, and the files that use them
        self.machines = [_Machine(self) for _ in range(4)]
        self.outputs = {"pins": [0] * 28, "pindirs": [0] * 28}
        self.heard = set()  # the ioctls' numbers

    def open(self):
        return _File(self)

    def put_out(self, what, gpio, bit):
        self.outputs[what][gpio] = bit
        level = self.outputs["pins"][gpio] if self.outputs["pindirs"][gpio] else None
        self.header.pins[gpio].drive("pio", level)

    def load(self, words, user):
        """As high as it fits, with its jumps moved to match. The same program is shared."""
        if words not in self.programs:
            used = {at + n for other, (at, _) in self.programs.items() for n in range(len(other))}
            places = [
                at for at in range(33 - len(words)) if used.isdisjoint(range(at, at + len(words)))
            ]
            if not places:
                raise OSError(errno.ENOMEM, "no room")
            at = places[-1]
            self.memory[at : at + len(words)] = [word + at * (word < 0x2000) for word in words]
            self.programs[words] = at, set()
        at, users = self.programs[words]
        users.add(user)
        return at


class _File:
    def __init__(self, pio):
        self._pio = pio

    def ioctl(self, request, data):
        number, pio = request & 0xFF, self._pio
        if number not in IOCTLS or request != request_for(number):
            raise OSError(errno.EINVAL, "not as the header has it")
        pio.heard.add(number)
        name, args = IOCTLS[number][0], IOCTLS[number][3].from_buffer(data)
        machine = pio.machines[args.sm] if hasattr(args, "sm") else None
        if getattr(args, "blocking", 0) or getattr(args, "rsvd", 0):
            raise OSError(errno.EINVAL, "it would hold up the RP1")
        if machine and machine.owner is not self:
            raise OSError(errno.EPERM, "not claimed")
        match name:
            case "ADD_PROGRAM" if args.origin == 0xFFFF:
                return pio.load(tuple(args.instrs[: args.num_instrs]), self)
            case "SM_CLAIM":
                machine = pio.machines[args.mask.bit_length() - 1]
                if machine.owner:
                    raise OSError(errno.EBUSY, "claimed")
                machine.owner = self
            case "SM_INIT":
                machine.init(args.initial_pc, *args.config)
            case "SM_EXEC":
                machine.execute(args.instr)
            case "SM_CLEAR_FIFOS":
                machine.tx.clear()
                machine.rx.clear()
            case "SM_SET_PINS":
                self._set("pins", args.values, args.mask)
            case "SM_SET_PINDIRS":
                self._set("pindirs", args.dirs, args.mask)
            case "SM_SET_ENABLED":
                pio.machines[args.mask.bit_length() - 1].enabled = args.enable
            case "SM_PUT":
                machine.tx.append(args.data)
                machine.wake()
            case "SM_GET":
                args.data = machine.rx.popleft() if machine.rx else _WORD
            case "SM_FIFO_STATE":
                args.level = len(machine.tx if args.tx else machine.rx)
                args.empty, args.full = not args.level, args.level == 8
            case "GPIO_SET_FUNCTION" if args.fn == 7:
                pio.header.select(pio.header.pins[args.gpio], "pio")
            case _:
                raise OSError(errno.EINVAL, "not modelled")

    def _set(self, what, bits, mask):
        for gpio in range(28):
            if mask >> gpio & 1:
                self._pio.put_out(what, gpio, bits >> gpio & 1)

    def close(self):
        """The machines stop, and the pins are left alone."""
        for machine in self._pio.machines:
            if machine.owner is self:
                machine.owner, machine.enabled = None, False
        for words, (_, users) in list(self._pio.programs.items()):
            users.discard(self)
            if not users:
                del self._pio.programs[words]


def _field(word, lowest, bits):
    return word >> lowest & (1 << bits) - 1


class _Machine:
    def __init__(self, pio):
        self._pio, self.owner, self.enabled, self._is_running = pio, None, False, False

    def init(self, pc, clkdiv, execctrl, shiftctrl, pinctrl):
        self._pc, self._exec, self._shift, self._pins = pc, execctrl, shiftctrl, pinctrl
        self._cycle_us = clkdiv / 65536 / _CLOCK_MHZ
        self._registers = {"x": 0, "y": 0, "isr": 0, "osr": 0}
        self._shifted = 32
        self.tx, self.rx, self.enabled = collections.deque(), collections.deque(), False

    def wake(self):
        if not self._is_running:
            self._step()

    def _step(self):
        word = self._pio.memory[self._pc]
        self._is_running = bool(self.enabled and (self.tx or word & 0xE0A0 != 0x80A0))  # a pull
        if self._is_running:
            wraps = self._pc == _field(self._exec, 12, 5)
            self._pc = _field(self._exec, 7, 5) if wraps else (self._pc + 1) % 32
            self._pio.clock._after(self.execute(word) * self._cycle_us, self._step)

    def execute(self, word):
        """Returns the cycles that it takes."""
        registers = self._registers
        kind, which, operand = word >> 13, _field(word, 5, 3), word & 31
        place = ("pins", "x", "y", "null", "pindirs", None, "isr", "osr")[which]
        count = operand or 32
        if kind == 0:
            if self._holds(which):
                self._pc = operand
        elif kind == 2:
            bits, isr = _field(self._get(place), 0, count), registers["isr"]
            to_right = _field(self._shift, 18, 1)
            registers["isr"] = (
                isr >> count | bits << 32 - count if to_right else isr << count | bits
            )
            registers["isr"] &= _WORD
        elif kind == 3:
            osr, to_right = registers["osr"], _field(self._shift, 19, 1)
            registers["osr"] = osr >> count if to_right else osr << count & _WORD
            self._shifted = min(32, self._shifted + count)
            self._put(place, _field(osr, 0 if to_right else 32 - count, count))
        elif kind == 4 and word & 0x80:
            self._put("osr", self.tx.popleft())
        elif kind == 4:
            self.rx.append(registers["isr"])
            registers["isr"] = 0
        elif kind == 5 and operand < 8:
            self._put(place, self._get({1: "x", 2: "y", 6: "isr", 7: "osr"}[operand]))
        elif kind == 7:
            self._put(place, operand)
        else:
            raise NotImplementedError(hex(word))
        return 1 + self._side_set(_field(word, 8, 5))

    def _holds(self, condition):
        x = self._registers["x"]
        if condition == 2:
            self._registers["x"] = x - 1 & _WORD
        return {
            0: True,
            1: not x,
            2: x,
            6: self._pio.header.pins[_field(self._exec, 24, 5)].read(),
            7: self._shifted < (_field(self._shift, 25, 5) or 32),
        }[condition]

    def _get(self, place):
        if place == "pins":
            return self._pio.header.pins[_field(self._pins, 15, 5)].read()
        return self._registers[place]

    def _put(self, place, value):
        if place in ("pins", "pindirs"):
            for n in range(_field(self._pins, 20, 6)):
                self._pio.put_out(place, _field(self._pins, 0, 5) + n, value >> n & 1)
        elif place != "null":
            self._registers[place] = value
            if place == "osr":
                self._shifted = 0

    def _side_set(self, field):
        """Returns the delay, which has the rest of the field."""
        count, is_optional = _field(self._pins, 29, 3), _field(self._exec, 30, 1)
        if not is_optional or field >> 4:
            what = "pindirs" if _field(self._exec, 29, 1) else "pins"
            for n in range(count - is_optional):
                self._pio.put_out(what, _field(self._pins, 10, 5) + n, field >> 5 - count + n & 1)
        return _field(field, 0, 5 - count)
