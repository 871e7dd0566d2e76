"""What a driver raises when the hardware lets it down. A bad argument is a ValueError instead."""


class DeviceError(OSError):
    """The chip, its bus or its pin did not do what was asked."""


class NoAckError(DeviceError):
    """An EasyScale frame was not acknowledged."""


class TimingError(DeviceError):
    """This board could not keep a frame's pulses legal."""
