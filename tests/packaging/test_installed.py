"""The package, installed away from the checkout. Its build fetches setuptools from PyPI."""

import shutil
import subprocess
import sys
import sysconfig
import venv

import pytest

from tests.rig.files import ROOT
from tests.rig.user import files_in

FOLDERS = {"tps_drivers": "tps_drivers", "tools": "tps_tools"}
FOLDERS |= {name: f"tps_tools/{name}" for name in ("boards", "examples")}


def call(*command, cwd):
    return subprocess.check_output(command, cwd=cwd, text=True)


def wheel(source):
    call(sys.executable, "-m", "build", cwd=source)  # by way of the sdist
    return next(source.glob("dist/*.whl"))


def git_url(source):
    call("git", "init", "--quiet", cwd=source)
    call("git", "add", ".", cwd=source)
    identity = ["-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    call("git", *identity, "commit", "--message", "All", cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("publish", [wheel, git_url])
def test_demo_and_deploy_work(publish, tmp_path, drive, board):
    source, home = tmp_path / "source", tmp_path / "venv"
    for folder in FOLDERS:
        shutil.copytree(
            ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__")
        )
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    venv.create(home)
    pip = [sys.executable, "-m", "pip", "--python", home / "bin/python"]
    call(*pip, "install", "--no-deps", "--no-compile", publish(source), cwd=tmp_path)
    shutil.rmtree(source)
    # The dependencies are borrowed. A folder named so has its own .pth files, and our
    # editable install with them, ignored.
    site = next(home.glob("lib/*/site-packages"))
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    installed = files_in(site)
    assert "tps_drivers/py.typed" in installed
    assert not any((site / folder).exists() for folder in ("tools", "boards", "examples"))
    for folder, package in FOLDERS.items():
        for path in (ROOT / folder).rglob("*.py"):
            assert f"{package}/{path.relative_to(ROOT / folder).as_posix()}" in installed

    def tps(*words):
        return call(home / "bin/tps", *words, cwd=tmp_path)

    assert "TPS61187" in tps("demo")
    assert "20.00 mA" in tps("demo", "--example", "breathe")
    assert "The board imports" in tps("deploy", "--port", board.port, "--chip", "tps60251")
    (drive / "boot_out.txt").unlink()  # so that no serial port is looked for
    tps("deploy", "--drive", drive, "--board", "pico")
    assert {"tps_board.py", "tps_bench.py", "tps_drivers/light.py"} <= files_in(
        drive / "lib"
    ).keys()
