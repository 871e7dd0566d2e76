"""What the kernel tells of the Raspberry Pi that this is, if it is one."""

import mmap
from pathlib import Path

DEVICE_TREE = "/proc/device-tree"
_HEADER_PIN_MODULES = tuple(
    f"adafruit_blinka.microcontroller.{name}" for name in ("generic_linux", "bcm2")
)


def _read(path: str) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError:
        return b""


def is_pi() -> bool:
    return b"raspberrypi" in _read(f"{DEVICE_TREE}/compatible")


def is_pi5() -> bool:
    return b"bcm2712" in _read(f"{DEVICE_TREE}/compatible")


def header_gpio(pin: object) -> int | None:
    """The number of one of Blinka's pins on this Pi's header. None for a USB adapter's, say."""
    number = getattr(pin, "id", None)
    is_ours = type(pin).__module__.startswith(_HEADER_PIN_MODULES) and isinstance(number, int)
    return number if is_ours and is_pi() else None


def keeps_outputs() -> bool:
    """Whether a GPIO stays driven once it is released. `dtparam=strict_gpiod` turns that off."""
    driver = "pinctrl_rp1" if is_pi5() else "pinctrl_bcm2835"
    return _read(f"/sys/module/{driver}/parameters/persist_gpio_outputs").startswith(b"Y")


def is_plain_gpio(gpio: int) -> bool:
    """True if the pin is known to be connected to no peripheral.

    Only its function register can tell: asking gpiod for the line would itself disconnect it.
    """
    on_rp1 = is_pi5()
    try:
        with (
            open("/dev/gpiomem0" if on_rp1 else "/dev/gpiomem", "rb") as device,
            mmap.mmap(device.fileno(), 4096, access=mmap.ACCESS_READ) as page,
            memoryview(page).cast("I") as registers,
        ):
            if on_rp1:
                return registers[2 * gpio + 1] & 0x1F == 5  # GPIOn_CTRL's FUNCSEL is SYS_RIO
            return registers[gpio // 10] >> gpio % 10 * 3 & 7 <= 1  # GPFSELn is in or out
    except OSError:
        return False
