// A Pico 2 that runs only when it is told to:  node main.js FIRMWARE.uf2 FILESYSTEM.img OFFSET
//
// Each line of JSON in gets one out. It runs until the time that it was given, or until a watched
// pin changes, so that the models in pico2.py can answer an edge before the next instruction.
//
//   in:   {until_us, serial: [byte], inputs: {pin: level}, watch: [pin]}
//   out:  {now_us, serial: [byte], pins: [[time_us, pin, state]], connected}

const fs = require("node:fs");
const { ConsoleLogger, RP2350, USBCDC } = require("rp2350js");
const { mendInstructions } = require("./instructions.js");
const { addClockTree, addCore1Reset, addFlashChip } = require("./peripherals.js");

const WAITING_FOR_A_WORD = 3;
const ERRORS_ONLY = 3;

mendInstructions();
const mcu = new RP2350({ coreArch: "arm" });
mcu.logger = new ConsoleLogger(ERRORS_ONLY, false);
mcu.loadFirmware(process.argv[2], { initChip: false });
mcu.flash.set(fs.readFileSync(process.argv[3]), Number(process.argv[4]));
addClockTree(mcu);
addCore1Reset(mcu);
addFlashChip(mcu);
mcu.reset();

const { clock, core0, core1 } = mcu;
const machines = mcu.pio.flatMap((block) => block.machines);
const [toBoard, fromBoard, changes] = [[], [], []];
let [watched, connected] = [[], false];

const usb = new USBCDC(mcu.usbCtrl);
usb.onDeviceConnected = () => (connected = true);
usb.onSerialData = (bytes) => fromBoard.push(...bytes);
const report = (number) => changes.push([clock.micros, number, mcu.gpio[number].value]);
mcu.gpio.forEach((pin, number) => pin.addListener(() => watched.includes(number) && report(number)));

const hasWork = (machine) =>
  machine.enabled && !(machine.waiting && machine.waitType === WAITING_FOR_A_WORD);

function step(untilNanos) {
  if (core0.waiting) {
    // On silicon an interrupt ends a WFI even while it is masked.
    const { nvicPending: pending, nvicEnabled: enabled } = core0.ppb();
    if (pending[0] & enabled[0] || pending[1] & enabled[1]) {
      core0.waiting = false;
    } else if (core1.waiting && !machines.some(hasWork)) {
      const left = untilNanos - clock.nanos;
      const idle = clock.nextAlarm ? Math.min(left, clock.nanosToNextAlarm) : left;
      return clock.tick(Math.max(1, idle));
    }
  }
  mcu.step();
}

function serve({ until_us, serial, inputs, watch }) {
  for (const number of watch) {
    if (!watched.includes(number)) report(number);
  }
  watched = watch;
  for (const [number, level] of Object.entries(inputs)) mcu.gpio[number].setInputValue(level);
  toBoard.push(...serial);
  while (toBoard.length && !usb.txFIFO.full) usb.sendSerialByte(toBoard.shift());

  const untilNanos = until_us * 1000;
  while (clock.nanos <= untilNanos && !changes.length) step(untilNanos);
  return { now_us: clock.micros, serial: fromBoard.splice(0), pins: changes.splice(0), connected };
}

require("node:readline")
  .createInterface({ input: process.stdin })
  .on("line", (line) => process.stdout.write(JSON.stringify(serve(JSON.parse(line))) + "\n"));
