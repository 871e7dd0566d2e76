"""A device's 8-bit registers, on a machine.I2C or a busio.I2C."""

import time

from ..errors import DeviceError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .interfaces import Bus


class Registers:
    """One register a transfer."""

    def __init__(self, i2c: "Bus", address: int) -> None:
        self._i2c, self._address = i2c, address
        self._device = None
        self._message, self._byte = bytearray(2), bytearray(1)
        if hasattr(i2c, "try_lock"):
            try:
                from adafruit_bus_device.i2c_device import I2CDevice
            except ImportError:
                raise ImportError("busio.I2C needs a library: `circup install adafruit_bus_device`")
            self._device = I2CDevice(i2c, address, probe=False)
        elif not hasattr(i2c, "writeto"):
            raise TypeError("i2c must be a machine.I2C or a busio.I2C, not " + repr(i2c))

    def write(self, register: int, value: int) -> None:
        message = self._message
        message[0], message[1] = register, value
        try:
            if self._device:
                self._wait_for_bus()
                with self._device as device:
                    device.write(message)
            else:
                self._write_all(message, True)
        except (OSError, RuntimeError) as error:
            raise self._failure(error)

    def read(self, register: int) -> int:
        byte = self._byte
        try:
            if self._device:
                self._wait_for_bus()
                with self._device as device:
                    device.write_then_readinto(bytes((register,)), byte)
            else:
                self._write_all(bytes((register,)), False)
                self._i2c.readfrom_into(self._address, byte)
        except (OSError, RuntimeError) as error:
            raise self._failure(error)
        return byte[0]

    def _wait_for_bus(self) -> None:
        """I2CDevice would wait for ever, in a signal handler that interrupted the lock's holder."""
        i2c: Any = self._i2c
        for _ in range(1000):
            if i2c.try_lock():
                return i2c.unlock()
            time.sleep(0.001)
        raise DeviceError("other code has kept the bus locked for a second")

    def _write_all(self, data: "bytes | bytearray", stop: bool) -> None:
        """Some ports tell of a refused byte only by their count."""
        count = self._i2c.writeto(self._address, data, stop)
        if count is not None and count < len(data):
            raise OSError("a byte was not acknowledged")

    def _failure(self, error: Exception) -> DeviceError:
        if isinstance(error, DeviceError):
            return error
        return DeviceError(
            "I2C transfer to 0x{:02x} failed ({}): check the address, SDA, SCL, their pull-ups, "
            "and that the chip is powered and enabled".format(self._address, error)
        )
