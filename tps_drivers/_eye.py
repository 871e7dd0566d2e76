"""CIE lightness, L*, on a scale of 0 to 1: equal steps of it look equal."""


def to_lightness(brightness: float) -> float:
    return (116 * brightness ** (1 / 3) - 16) / 100 if brightness > 0.008856 else brightness * 9.033


def to_brightness(lightness: float) -> float:
    if lightness <= 0.08:
        return lightness / 9.033 or lightness  # nothing above 0 may underflow to off
    root = (lightness + 0.16) / 1.16
    return root * root * root if lightness < 1 else 1.0
