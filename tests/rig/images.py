"""Where the stock firmware images live. Run as a module, it downloads the missing ones."""

import os
import sys
import urllib.request
from pathlib import Path

CACHE = Path(os.environ.get("TPS_FIRMWARE_DIR", Path.home() / ".cache" / "tps-drivers"))
MICROPYTHON = CACHE / "micropython.uf2"
CIRCUITPYTHON = CACHE / "circuitpython.uf2"

DOWNLOADS = {
    MICROPYTHON: "https://micropython.org/resources/firmware/RPI_PICO-20250415-v1.25.0.uf2",
    CIRCUITPYTHON: "https://downloads.circuitpython.org/bin/raspberry_pi_pico/en_US/"
    "adafruit-circuitpython-raspberry_pi_pico-en_US-10.0.0.uf2",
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
    for image, url in DOWNLOADS.items():
        if not image.exists():
            try:
                download(url, image)
            except OSError as error:
                sys.exit(f"Could not download {url}: {error}. Save it by hand as {image}.")
        print(image)


if __name__ == "__main__":
    main()
