import json
import re
from dataclasses import dataclass
from pathlib import Path

import pytest
from tps_tools.cli import main

from tests.decode.waves import Wave


@dataclass
class Result:
    status: int
    out: str
    err: str

    def __getitem__(self, key):
        assert self.status != 2, self.err
        return json.loads(self.out)[key]

    @property
    def codes(self):
        return [frame["code"] for frame in self["frames"]]

    @property
    def rules(self):
        return [violation["rule"] for violation in self["violations"]]

    @property
    def advice(self):
        """The first flag that the refusal or the reason names, with its value if it gives one."""
        text = self.refusal if self.status == 2 else self["reason"]
        return re.search(r"--[a-z-]+(?: (?:[-\d][\d.e+-]*|[mun]?s\b(?!,)))?", text)[0].split()

    @property
    def refusal(self):
        assert (self.status, self.out, self.err.count("\n")) == (2, "", 1)
        return self.err


@pytest.fixture
def decode(tmp_path, capsys):
    """Run `tps decode` on a wave, a file's text or bytes, or a path."""

    def decode(capture, *flags, text=False):
        if isinstance(capture, Wave):
            capture = capture.csv()
        if isinstance(capture, str):
            capture = capture.encode()
        if not isinstance(capture, Path):
            (tmp_path / "capture").write_bytes(capture)
            capture = tmp_path / "capture"
        status = main(["decode", str(capture), *map(str, flags), *([] if text else ["--json"])])
        return Result(status, *capsys.readouterr())

    return decode
