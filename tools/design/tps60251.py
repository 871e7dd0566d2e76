"""The TPS60251: a charge pump with one LED on each current sink."""

from . import e96
from .sheet import Request, Sheet, literal

# "Setting the LED current": every current is its nominal value times _scale(R_IS).
IS_V = 1.254
IS_OFFSET_A = 1.276e-6
IS_NOMINAL_A = 3.5e-6
STEPS_MA = (*(step / 10 for step in range(1, 16)), *(step / 2 - 6 for step in range(16, 64)))
RATED_MA = STEPS_MA[-1]
AUX_MA = 80
NOMINAL_OHMS = 562e3
LARGEST_OHMS = 10e6  # our choice: by here the offset sets nine tenths of the current

# The tables of limits and characteristics.
SINKS = 7
BUDGET_MA = 230
ACCURACY = 0.06
VIN = (3.0, 6.0)
OUTPUT_LIMIT_V = 6.5
OUTPUT_1X_OHMS = 1.2
OUTPUT_1_5X_OHMS = 5.0
SWITCH_OVER_SINK_V = 0.1
SWITCH_BACK_V = 0.55
DROPOUT_V = 0.12


def design(request: Request) -> Sheet:
    sheet = Sheet()
    leds = request.leds * request.strings
    ohms, step_ma = _setting(request.current_ma)
    led_ma = step_ma * _scale(ohms)
    sheet.set_resistor("R_IS", ohms, led_ma, ACCURACY)
    if step_ma < RATED_MA:
        sheet.rows["Step"] = (
            f"{STEPS_MA.index(step_ma) + 1} of 63: R_IS alone cannot set so little,"
            f" so set current_ma = {request.current_ma:g}"
        )
    sheet.check_input(request, *VIN)
    _budget(sheet, leds, led_ma, AUX_MA * _scale(ohms))
    _pump(sheet, request, leds * led_ma / 1000)
    sheet.rows["Capacitors"] = "4.7 µF in, 4.7 µF out and two of 1 µF flying, X5R or better"
    sheet.assumptions += [
        f"{leds} LEDs in all (--leds times --strings), each on its own sink",
        f"the pump's highest output impedance: {OUTPUT_1X_OHMS:g} Ω at 1x,"
        f" {OUTPUT_1_5X_OHMS:g} Ω at 1.5x",
    ]
    over = request.current_ma > RATED_MA
    if over:
        sheet.problem(
            f"{request.current_ma:g} mA is over the chip's rating of {RATED_MA:g} mA an LED",
            f"Lower the current; only DM5 in aux mode gives more, up to {AUX_MA} mA",
        )
    call = f"chip = TPS60251(i2c, r_is={literal(NOMINAL_OHMS if over else ohms)})"
    sheet.set_constructor(call, RATED_MA if over else None)
    return sheet


def _scale(ohms: float) -> float:
    return (IS_V / ohms + IS_OFFSET_A) / IS_NOMINAL_A


def _setting(milliamps: float) -> tuple[float, float]:
    """R_IS, and the nominal step to use with it: the top one, where a resistor can do that."""
    scale = milliamps / RATED_MA
    if scale >= _scale(LARGEST_OHMS):
        return e96.nearest(IS_V / (scale * IS_NOMINAL_A - IS_OFFSET_A)), RATED_MA
    nominal_ma = milliamps / _scale(NOMINAL_OHMS)
    return NOMINAL_OHMS, min(STEPS_MA, key=lambda step_ma: abs(step_ma - nominal_ma))


def _budget(sheet: Sheet, leds: int, led_ma: float, aux_ma: float) -> None:
    total_ma = leds * led_ma
    with_aux_ma = min(leds, SINKS - 1) * led_ma + aux_ma
    sheet.rows["Total current"] = f"{total_ma:.1f} mA of the {BUDGET_MA} mA budget"
    sheet.rows["With DM5 in aux mode"] = f"{with_aux_ma:.1f} mA, {aux_ma:.1f} mA of it in DM5"
    if with_aux_ma > BUDGET_MA:
        sheet.rows["With DM5 in aux mode"] += ": over the budget, so dim the others first"
    sheet.figures["total_ma"] = total_ma
    if leds > SINKS:
        sheet.problem(
            f"{leds} LEDs are more than the chip's {SINKS} current sinks",
            "Use fewer, or a boost chip with the LEDs in series",
        )
    if total_ma > BUDGET_MA:
        sheet.problem(
            f"The total of {total_ma:.1f} mA is over the {BUDGET_MA} mA budget",
            f"Keep each LED under {BUDGET_MA / leds:.1f} mA",
        )


def _pump(sheet: Sheet, request: Request, total_a: float) -> None:
    """V_B and V_C of "Operating principle", and whether 1.5x is enough."""
    switch_over_v = request.vf + SWITCH_OVER_SINK_V + OUTPUT_1X_OHMS * total_a
    sheet.rows["1x to 1.5x"] = f"as the input falls under {switch_over_v:.2f} V"
    sheet.rows["1.5x to 1x"] = f"as it rises over {request.vf + SWITCH_BACK_V:.2f} V"
    sheet.figures["switch_over_v"] = switch_over_v
    vout = request.vf + DROPOUT_V
    lowest_vin = (vout + OUTPUT_1_5X_OHMS * total_a) / 1.5
    if vout > OUTPUT_LIMIT_V:
        sheet.problem(
            f"The LEDs need {vout:.2f} V, over the output's limit of {OUTPUT_LIMIT_V:g} V",
            "Put one LED on each sink, or use a boost chip",
        )
    elif request.vin < min(lowest_vin, switch_over_v):
        sheet.problem(
            f"From {request.vin:g} V the pump cannot hold the current, even at 1.5x",
            f"Keep the input over {lowest_vin:.2f} V, or lower the current",
        )
