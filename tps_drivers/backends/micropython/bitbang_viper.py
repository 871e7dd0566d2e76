"""bitbang's inner loop as machine code. On a port without viper, importing this fails."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    ptr8 = bytes


@micropython.viper
def play(put: object, table: object, word: int, pad: int) -> object:
    """Like `bitbang.play`."""
    call: Any = put
    shifts = ptr8(table)  # type: ignore[call-overload]
    for slot in range(int(len(table))):  # type: ignore[arg-type]
        call(word >> shifts[slot] & 1)
        spins = pad
        while spins:
            spins -= 1
    return None
