"""Finding the board, and one clear line when that fails."""

import errno
import os
import socket

import pytest
import serial
from serial.tools.list_ports_common import ListPortInfo
from tps_tools.deploy import ports


def port(device, serial_number=None, vid=0x2E8A):
    info = ListPortInfo(device, skip_link_detection=True)
    info.vid, info.serial_number, info.product = vid, serial_number, "Board in FS mode"
    return info


@pytest.fixture
def pty():
    ends = os.openpty()
    yield os.ttyname(ends[1])
    for end in ends:
        os.close(end)


def test_the_one_usb_board_is_found(tps, usb_ports, board):
    usb_ports += [port("built-in", vid=None), port(board.port)]
    assert tps("deploy", "--chip", "tps60251").status == 0
    assert "lib/tps_drivers/tps60251.mpy" in board.files()


@pytest.mark.parametrize(
    ("given", "device"),
    [
        ("auto", "only"),
        ("id:e661", "only"),
        ("port:auto", "auto"),
        ("a0", "/dev/ttyACM0"),
        ("u1", "/dev/ttyUSB1"),
        ("c3", "COM3"),
        ("COM3", "COM3"),
    ],
)
def test_mpremotes_spellings(usb_ports, given, device):
    usb_ports.append(port("only", "e661"))
    assert ports.resolve(given) == device


def test_no_board(tps):
    assert "no board found" in tps("deploy").refusal
    assert "no board found" in tps("demo", "--board", "pico").refusal
    assert "serial number" in tps("deploy", "--port", "id:123").refusal


def test_several_boards(tps, usb_ports):
    usb_ports += [port("first"), port("second")]
    refusal = tps("deploy").refusal
    assert all(word in refusal for word in ("several", "first", "second", "--port"))


def test_a_busy_port(tps, pty):
    with serial.Serial(pty, exclusive=True):
        assert f"{pty} is busy" in tps("deploy", "--port", pty).refusal


def test_no_permission(tps, pty, mocker):
    denied = PermissionError(errno.EACCES, "Permission denied")  # root is never denied for real
    mocker.patch("serial.serialposix.os", wraps=os, **{"open.side_effect": denied}).configure_mock(
        O_RDWR=os.O_RDWR, O_NOCTTY=os.O_NOCTTY, O_NONBLOCK=os.O_NONBLOCK
    )
    refusal = tps("deploy", "--port", pty).refusal
    assert f"no permission to open {pty}" in refusal
    assert "usermod" in refusal


def test_ports_that_are_not_ports(tps, tmp_path):
    (tmp_path / "file").touch()
    assert "there is no port" in tps("deploy", "--port", tmp_path / "absent").refusal
    assert "as a serial port" in tps("deploy", "--port", tmp_path / "file").refusal
    assert "'nonsense' not known" in tps("deploy", "--port", "nonsense://x").refusal
    assert "socket://HOST:PORT" in tps("deploy", "--port", "socket://127.0.0.1").refusal
    assert "empty" in tps("deploy", "--port", "").refusal
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        url = f"socket://127.0.0.1:{unheard.getsockname()[1]}"
        assert "refused" in tps("deploy", "--port", url).refusal


def test_a_device_that_is_no_python_board(tps, pty, monkeypatch):
    monkeypatch.setattr("tps_tools.deploy.repl._PROMPT_S", 0.2)
    monkeypatch.setattr("tps_tools.deploy.repl._PATIENCE_S", 0.2)
    result = tps("deploy", "--port", pty)
    assert "no Python prompt" in result.refusal
    assert result.out == ""
