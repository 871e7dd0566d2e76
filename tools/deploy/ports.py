"""Finds a board's serial port, and says why one will not open."""

import errno
import os
import re

import serial
from serial.tools import list_ports

from ..errors import CommandError

_SHORTCUTS = {"a": "/dev/ttyACM", "u": "/dev/ttyUSB", "c": "COM"}  # mpremote's a0, u1, c3


def resolve(port: str | None) -> str:
    """The device or URL for anything that `mpremote connect` takes."""
    if port is None or port == "auto":
        return _only_board()
    if not port:
        raise CommandError("--port is empty: name one, or say auto")
    if port.startswith("socket://") and not re.match(r"socket://[^/?]+:\d+($|[/?])", port):
        raise CommandError(f"--port {port} lacks a host or a number: write socket://HOST:PORT")
    if port.startswith("id:"):
        if device := with_serial_number(port.removeprefix("id:")):
            return device
        raise CommandError(f"no board has the serial number in {port}: see `mpremote devs`")
    if shortcut := re.fullmatch(r"([auc])(\d+)", port):
        return _SHORTCUTS[shortcut[1]] + shortcut[2]
    return port.removeprefix("port:")


def with_serial_number(number: str) -> str | None:
    for port in sorted(list_ports.comports()) if number else ():
        if (port.serial_number or "").lower() == number.lower():
            return str(port.device)
    return None


def _only_board() -> str:
    usb = [port for port in sorted(list_ports.comports()) if port.vid is not None]
    if not usb:
        raise CommandError(
            "no board found: plug it in with a data cable, with MicroPython or CircuitPython "
            "on it, or name it with --port"
        )
    if len(usb) > 1:
        names = ", ".join(f"{port.device} ({port.product or 'unnamed'})" for port in usb)
        raise CommandError(f"several boards found: {names}; pick one with --port")
    return str(usb[0].device)


def obstacle(device: str) -> str | None:
    """Why the port will not open, if it will not. mpremote says only "failed to access"."""
    try:
        serial.serial_for_url(device, baudrate=115200, exclusive=True).close()
    except OSError as error:
        cause = error.__context__
        number = error.errno or getattr(cause, "errno", None)
        # Windows has no permissions on ports, and reports a busy one so.
        if number in (errno.EBUSY, errno.EAGAIN) or "PermissionError(" in str(error):
            return f"{device} is busy: close the program that has it open, such as Thonny"
        if number in (errno.EACCES, errno.EPERM):
            return (
                f"no permission to open {device}: join its group "
                f"(`sudo usermod -aG {_group(device)} $USER`), then log in again"
            )
        if number == errno.ENOENT or "FileNotFoundError(" in str(error):
            return f"there is no port {device}: `mpremote devs` lists them"
        reason = getattr(cause, "strerror", None) or error
        return f"cannot open {device} as a serial port: {reason}"
    return None


def _group(device: str) -> str:
    try:
        import grp

        name = grp.getgrgid(os.stat(device).st_gid).gr_name
    except (ImportError, KeyError, OSError):
        return "dialout"
    return "dialout" if name == "root" else name
