// Cortex-M33 instructions that rp2350js 2.0.1 lacks or gets wrong, and that the firmwares use.
// Each takes the core and the two halves of an opcode.

const path = require("node:path");

const dist = path.dirname(require.resolve("rp2350js"));
const thumb32 = require(path.join(dist, "cortex-m33/execute-thumb32.js"));

const field = (value, lowest, width) => (value >>> lowest) & ((1 << width) - 1);

// The GPIO coprocessor is a short way to the SIO's registers: RP2350 datasheet, 3.6.1.
const SIO_OUT = 0x10;
const SIO_OE = 0x30;
const SIO_IN = 0x04;
const [PUT, XOR, SET, CLEAR] = [0, 1, 2, 3];
const ALIAS = { [PUT]: 0x00, [SET]: 0x08, [CLEAR]: 0x10, [XOR]: 0x18 };

function gpioCoprocessor(core, first, second) {
  const { r } = core.regs;
  const { sio } = core.chip;
  const isPair = field(first, 5, 7) === 0b1100010; // MCRR or MRRC
  const [rt, rt2] = [field(second, 12, 4), field(first, 0, 4)];
  const register = [SIO_OUT, SIO_OE, SIO_IN][field(second, 2, 2)];
  const bank = field(second, 0, 1);

  if (field(first, 4, 1)) {
    r[rt] = sio.readUint32(register + 4 * bank, core.coreIndex);
    if (isPair) r[rt2] = sio.readUint32(register + 4, core.coreIndex);
    return;
  }
  const write = (how, index, bits) =>
    sio.writeUint32(register + ALIAS[how] + 4 * index, bits, core.coreIndex);
  const writePin = (how) => write(how, r[rt] >>> 5, 1 << r[rt] % 32);
  const operation = isPair ? field(second, 4, 4) : field(first, 5, 3);
  const how = operation % 4;

  if (operation >= 8) {
    write(how, r[rt2], r[rt]);
  } else if (operation < 4) {
    write(how, bank, r[rt]);
    if (isPair) write(how, 1, r[rt2]);
  } else if (how === PUT) {
    writePin(r[rt2] & 1 ? SET : CLEAR);
  } else if (!isPair || r[rt2] & 1) {
    writePin(how);
  }
}

const tiesAway = (x) => Math.sign(x) * Math.round(Math.abs(x));
const tiesToEven = (x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x));
const source = (second) => 2 * field(second, 0, 4) + field(second, 5, 1);
const target = (first, second) => 2 * field(second, 12, 4) + field(first, 6, 1);

// VRINTR, VRINTX and VRINTZ. The firmwares leave the rounding mode at nearest.
function roundByMode({ regs: { s } }, first, second) {
  const towardZero = !field(first, 0, 1) && field(second, 7, 1);
  s[target(first, second)] = (towardZero ? Math.trunc : tiesToEven)(s[source(second)]);
}

// VRINTA, N, P and M, and the VCVT of each, which saturates.
function roundAsNamed({ regs: { s } }, first, second) {
  const round = [tiesAway, tiesToEven, Math.ceil, Math.floor][field(first, 0, 2)];
  const whole = round(s[source(second)]);
  if (field(first, 2, 1)) {
    const least = field(second, 7, 1) ? -(2 ** 31) : 0;
    const words = new Uint32Array(s.buffer, s.byteOffset, s.length);
    words[target(first, second)] = Math.min(Math.max(whole, least), least + 2 ** 32 - 1);
  } else {
    s[target(first, second)] = whole;
  }
}

function replacement(first, second) {
  if ((first & 0xfc00) === 0xec00 && field(second, 8, 4) === 0) return gpioCoprocessor;
  if ((second & 0x0f50) !== 0x0a40) return null;
  if ((first & 0xffbe) === 0xeeb6) return roundByMode;
  return (first & 0xffb8) === 0xfeb8 ? roundAsNamed : null;
}

const isAdr = (first, second) =>
  ((first & 0xfbff) === 0xf20f || (first & 0xfbff) === 0xf2af) && !field(second, 15, 1);

exports.mendInstructions = () => {
  const execute = thumb32.executeThumb32;
  thumb32.executeThumb32 = (core, pc, first, second) => {
    const ours = replacement(first, second);
    if (ours) {
      ours(core, first, second);
      return 1;
    }
    const cycles = execute(core, pc, first, second);
    // ADR counts from the word that holds the program counter.
    if (isAdr(first, second)) core.regs.r[field(second, 8, 4)] -= pc % 4;
    return cycles;
  };
};
