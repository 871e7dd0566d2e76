"""A light's steps: which codes it may use, and which gives what current."""

from micropython import const

from ._checks import must_be, number

TYPE_CHECKING = const(0)
if TYPE_CHECKING:
    from collections.abc import Sequence


class Scale:
    """`steps[code]` is a small int, in proportion to the current.

    Codes from 1 up to `low` are barred, for the reason `why`. Those over `high` are past the cap.
    """

    def __init__(
        self,
        steps: "Sequence[int]",
        full_ma: "float | None",
        max_current_ma: "float | None" = None,
        low: int = 1,
        why: str = "",
    ) -> None:
        self.steps, self.low, self._full_ma, self._why = steps, low, full_ma, why
        # Uneven steps get a table of the nearest code to each half unit, as a search is slow.
        self.table = b""
        if steps[-1] >= len(steps):
            for code in range(low, len(steps)):
                end = steps[code] + steps[min(code + 1, len(steps) - 1)]
                self.table += bytes((code,)) * (end - len(self.table))
            self.table += bytes((code,))
        self.cap(max_current_ma)

    def unit_ma(self) -> float:
        if self._full_ma is None:
            raise ValueError("currents in mA need the resistor: pass r_set or r_iset, in ohms")
        return self._full_ma / self.steps[-1]

    def top_for(self, max_current_ma: "float | None") -> float:
        """What brightness 1 means under this cap, in the units of `steps`."""
        if max_current_ma is None:
            return self.steps[-1]
        unit_ma = self.unit_ma()
        least_ma = self.steps[self.low] * unit_ma / 1.000001
        return min(
            self.steps[-1], number("max_current_ma", max_current_ma, least_ma, 1e9) / unit_ma
        )

    def cap(self, max_current_ma: "float | None") -> None:
        self.top = top = self.top_for(max_current_ma)
        self.max_current_ma, self.halves = max_current_ma, 2.0 * top
        self.high = len(self.steps) - 1
        high = self.nearest(1.0)
        self.high = high - (high > self.low and self.steps[high] > top * 1.000001)

    def nearest(self, brightness: float) -> int:
        """The nearest code that is allowed. Only 0 gives 0."""
        halves = int(brightness * self.halves)
        code = self.table[halves] if self.table else halves + 1 >> 1
        if code > self.low:
            return code if code < self.high else self.high
        return self.low if brightness else 0

    def checked(self, code: object) -> int:
        code = number("code", code, 0, self.high, int)
        if 0 < code < self.low:
            allowed = "0, or from {} to {}".format(self.low, self.high)
            raise ValueError(must_be("code", allowed, code) + ": " + self._why)
        return code
