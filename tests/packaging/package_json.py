"""Writes package.json afresh: `python -m tests.packaging.package_json`."""

import json
from pathlib import Path

from tps_tools.chips import CHIPS
from tps_tools.deploy import modules
from tps_tools.deploy.runtime import Runtime

from tps_drivers import __version__

PATH = Path(__file__).parents[2] / "package.json"
ANY_MICROPYTHON = Runtime("micropython", mpy=1 << 10)  # may have PIO, and runs machine code


def text():
    sources = modules.needed(ANY_MICROPYTHON, CHIPS)
    urls = ",\n".join(f"    {json.dumps([source, source])}" for source in sources)
    return f'{{\n  "version": "{__version__}",\n  "urls": [\n{urls}\n  ]\n}}\n'


if __name__ == "__main__":
    PATH.write_text(text())
