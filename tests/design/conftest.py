import json

import pytest
from tps_tools.cli import main

from tests.design.circuits import GOOD


@pytest.fixture
def run(capsys):
    """Run a chip's good circuit, with some flags given again."""

    def run(chip, flags=""):
        status = main(["design", chip, *GOOD.get(chip.upper(), "").split(), *flags.split()])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def design(run):
    def design(chip, flags=""):
        status, out, err = run(chip, f"{flags} --json")
        assert err == ""
        result = json.loads(out)
        assert status == (1 if result["problems"] else 0)
        return result

    return design
