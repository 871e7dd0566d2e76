"""ports/stm32 of MicroPython 1.25 and 1.28."""

import common
import mcu


class Memory:
    def __getitem__(self, address):
        return {0xE000E014: mcu.port.hz // 1000 - 1}[address & 0xFFFFFFFF]  # SysTick's reload


class PWM(common.PWM):
    """Four pins to a timer, and pin n + 16 repeats pin n."""

    def __repr__(self):
        return "<PWM TIM{}_CH{}>".format(self.timer, self.pin.number % 4 + 1)

    def pick_timer(self):
        return self.pin.number % 16 // 4 + 1


class STM32(common.Port):
    platform, hz, call_us, jump_us = "pyboard", 168_000_000, 1.7, 0.1
    machine = ("Pin", "Timer", "I2C", "freq", "mem32", "disable_irq", "enable_irq")
    mem32 = Memory()

    def freq(self, hz=None):
        return super().freq(hz) if hz else (self.hz, self.hz, self.hz // 4, self.hz // 2)

    def disable_irq(self):
        self.counted_ms = self.flag_read_ms = mcu.now_us // 1000
        return super().disable_irq()

    def clock_us(self):
        """systick.c. Masked, a wrap shows only in a flag, which a reading clears."""
        if not mcu.masked:
            return mcu.now_us
        ms, us = divmod(mcu.now_us, 1000)
        flag, self.flag_read_ms = ms != self.flag_read_ms, ms
        return (self.counted_ms + flag) * 1000 + us


class WithPWM(STM32):
    """On 1.28."""

    PWM = PWM
    machine = STM32.machine + ("PWM",)
