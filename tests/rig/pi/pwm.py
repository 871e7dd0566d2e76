"""/sys/class/pwm, whose channels play into the models."""

import errno
import shutil
import struct
import types
from pathlib import Path

_FOLDER = "sys/class/pwm/pwmchip0"
_FRESH = {"period": "0", "duty_cycle": "0", "enable": "0", "polarity": "normal"}


class PwmChip:
    def __init__(self, pi, model, gpios):
        self._pi, self._gpios, self._outputs = pi, gpios, {}
        self._channels = {12: 0, 13: 1} | ({18: 2, 19: 3} if model == 5 else {18: 0, 19: 1})
        self.exported = {}  # by channel, its files
        if gpios:
            for name in ("export", "unexport", "device/uevent"):
                pi.put(f"{_FOLDER}/{name}", "")
            pi.put(f"{_FOLDER}/npwm", "4\n" if model == 5 else "2\n")
            route = "axi/pcie@1000120000/rp1/gpio@d0000" if model == 5 else "soc/gpio@7e200000"
            pins = struct.pack(f">{len(gpios)}I", *gpios)
            pi.put(f"proc/device-tree/{route}/pwm_pins/brcm,pins", pins)

    def reset(self):
        for channel in list(self.exported):
            self._unexport(channel)
        for gpio in self._gpios:
            self._pi.header.select(self._pi.header.pins[gpio], "pwm")

    def open(self, path):
        return types.SimpleNamespace(write=lambda _, data: self._write(Path(path), data))

    def _write(self, path, data):
        text = data.decode().strip()
        if path.name == "export":
            self._apply(int(text), _FRESH)
        elif path.name == "unexport":
            self._unexport(int(text))
        else:
            channel = int(path.parent.name.removeprefix("pwm"))
            files = self.exported[channel] | {path.name: text}
            if not int(files["period"]) or int(files["duty_cycle"]) > int(files["period"]):
                raise OSError(errno.EINVAL, "no such waveform")
            self._apply(channel, files)
        return len(data)

    def _unexport(self, channel):
        if channel not in self.exported:
            raise OSError(errno.ENODEV, "not exported")
        self._apply(channel, _FRESH)
        del self.exported[channel]
        shutil.rmtree(self._pi.root / f"{_FOLDER}/pwm{channel}")

    def _apply(self, channel, files):
        self.exported[channel] = files
        for name, text in files.items():
            self._pi.put(f"{_FOLDER}/pwm{channel}/{name}", f"{text}\n")
        period, duty, enable = (int(files[name]) for name in ("period", "duty_cycle", "enable"))
        for gpio in self._gpios:
            pin = self._pi.header.pins[gpio]
            if self._channels[gpio] == channel and pin.wire and pin.function == "pwm":
                if enable and gpio not in self._outputs:
                    hz = round(1e9 / period)
                    self._outputs[gpio] = pin.wire._tps_platform.open_pwm(pin.wire, hz, False)
                if enable:
                    self._outputs[gpio].set_duty(round(65535 * duty / period))
                elif gpio in self._outputs:
                    self._outputs.pop(gpio).close()
