"""The part of `tps set` that runs beside the chip: here, or sent as text to a board."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .level import Level

kept: "dict[str, Any]" = {}  # a board's drivers, by chip. They live on in its REPL.


def brightness_for(light: "Any", level: "Level") -> float:
    """Where a level leads. It moves nothing, so a refusal changes nothing."""
    kind, amount = level
    output = light._output
    scale = output.scale
    if kind == "change":
        return min(max(round(light.brightness + amount, 5), 0), 1)
    if kind == "on":
        code, asked = output.level_for_on()
        return asked or min(scale.steps[code] / scale.top, 1)
    if kind == "mA":
        full_ma = scale.top * scale.unit_ma()
        if amount > full_ma * 1.02:  # a datasheet's resistor for 20 mA may really make 19.97
            raise ValueError("this light goes up to %.2f mA, not %g" % (full_ma, amount))
        return min(amount / full_ma, 1)
    return amount


def describe(name: str, light: "Any") -> str:
    try:
        current = ", %.2f mA" % light.current_ma
    except ValueError:  # the board file gives no resistor
        current = ""
    facts = (name, light.code, light.max_code, current, 100 * light.brightness)
    return "%s: code %d of %d%s (%.3g%%)" % facts


def set_kept(name: str, level: "Level", seconds: float) -> None:
    import tps_bench

    light = tps_bench.main_light(kept.get(name))
    if light is None or light._output.closed:  # another chip's driver may have taken its pin
        kept[name] = tps_bench.connect(name)
        light = tps_bench.main_light(kept[name])
    brightness = brightness_for(light, level)
    try:
        light.fade_to(brightness, seconds)
    except BaseException:
        kept.pop(name).deinit()
        raise


def show_kept(name: str) -> None:
    """Prints nothing for a chip that has not been set."""
    import tps_bench

    light = tps_bench.main_light(kept.get(name))
    if light is not None and not light._output.closed:
        print(describe(name, light))
