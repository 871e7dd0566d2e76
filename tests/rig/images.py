"""Where the stock firmware images live. Run as a module, it downloads the missing ones."""

import os
import sys
import urllib.request
from pathlib import Path

CACHE = Path(os.environ.get("TPS_FIRMWARE_DIR", Path.home() / ".cache" / "tps-drivers"))
MICROPYTHON = CACHE / "micropython.uf2"
MICROPYTHON_RELEASES = {
    "1.24": CACHE / "micropython-1.24.uf2",
    "1.25": MICROPYTHON,
    "1.27": CACHE / "micropython-1.27.uf2",
}
MICROPYTHON_PICO2 = CACHE / "micropython-pico2.uf2"
CIRCUITPYTHON = CACHE / "circuitpython.uf2"
CIRCUITPYTHON_PICO2 = CACHE / "circuitpython-pico2.uf2"

_MICROPYTHON_URL = "https://micropython.org/resources/firmware/{}.uf2"
_CIRCUITPYTHON_URL = (
    "https://downloads.circuitpython.org/bin/{0}/en_US/adafruit-circuitpython-{0}-en_US-{1}.uf2"
)
DOWNLOADS = {
    MICROPYTHON: _MICROPYTHON_URL.format("RPI_PICO-20250415-v1.25.0"),
    MICROPYTHON_RELEASES["1.24"]: _MICROPYTHON_URL.format("RPI_PICO-20241129-v1.24.1"),
    MICROPYTHON_RELEASES["1.27"]: _MICROPYTHON_URL.format("RPI_PICO-20251209-v1.27.0"),
    MICROPYTHON_PICO2: _MICROPYTHON_URL.format("RPI_PICO2-20250415-v1.25.0"),
    CIRCUITPYTHON: _CIRCUITPYTHON_URL.format("raspberry_pi_pico", "10.0.0"),
    CIRCUITPYTHON_PICO2: _CIRCUITPYTHON_URL.format("raspberry_pi_pico2", "9.2.1"),
}


def why_missing(image):
    return f"FIRMWARE TIER SKIPPED: there is no {image}; `make firmware` downloads it"


def download(url, image):
    with urllib.request.urlopen(url, timeout=60) as response:
        data = response.read()
    if not data.startswith(b"UF2\n") or len(data) % 512:
        raise OSError("that is not a whole UF2 file")
    image.parent.mkdir(parents=True, exist_ok=True)
    partial = image.with_suffix(".part")
    partial.write_bytes(data)
    partial.replace(image)


def main():
    failures = []
    for image, url in DOWNLOADS.items():
        try:
            if not image.exists():
                download(url, image)
            print(image)
        except OSError as error:
            failures.append(f"Could not download {url}: {error}. Save it by hand as {image}.")
    if failures:
        sys.exit("\n".join(failures))


if __name__ == "__main__":
    main()
