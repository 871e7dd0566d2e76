from tests.rig.user import board, drive, tps, usb_ports  # noqa: F401
