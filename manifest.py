# ruff: noqa: F821
"""Freezes the library into MicroPython firmware: `include()` this from your own manifest.

On a port with no native emitter, pass `viper=False` to `include()`.
"""

import json

with open("package.json") as file:
    listing = json.load(file)

metadata(description="Drivers for TI's white-LED chips", version=listing["version"], license="MIT")
options.defaults(viper=True)

for path, _ in listing["urls"]:
    if options.viper or not path.endswith("_viper.py"):
        module(path)
