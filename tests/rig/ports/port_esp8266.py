"""ports/esp8266 of MicroPython 1.25."""

import common


class Pin(common.OpenDrainPin):
    def output(self):
        """GPIO 16 drives only in the mode OUT."""
        return None if self.number == 16 and self.mode == self.OPEN_DRAIN else super().output()


class PWM(common.PWM):
    def __repr__(self):
        return "PWM({})".format(self.pin.number)

    def pick_timer(self):
        return 0

    def freq(self, hz=None):
        return super().freq(hz and min(hz, 1000))

    def duty_u16(self, duty):
        super().duty_u16(duty * 1024 // 65535 * 65535 // 1024)


class ESP8266(common.Port):
    platform, hz, call_us, jump_us = "esp8266", 80_000_000, 11.0, 1.0
    Pin, PWM = Pin, PWM
