"""`max_current_ma`: a light's top, brought down."""

from ._checks import number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .light import Light

_ROUNDING = 1.000001


def cap(light: "Light", max_current_ma: float) -> None:
    """Brightness 1 becomes this current, and no code above it is ever sent."""
    steps, unit_ma = light._steps, light._unit_ma()
    least_ma = steps[light._low] * unit_ma / _ROUNDING
    top = min(light._top, number("max_current_ma", max_current_ma, least_ma, 1e9) / unit_ma)
    high = light._nearest(top)
    if high > light._low and steps[high] > top * _ROUNDING:
        high -= 1
    light._top, light._high = top, high
