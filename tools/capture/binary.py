"""Names the formats that are not read, each with the export to use in its place."""

import re
import zipfile
from pathlib import Path

from ..errors import CommandError

_SCOPE_CSV = "save the waveform as CSV on the scope"
_SHEET_CSV = "save the sheet as CSV, with every digit of the times"
_TEXT = "write the times and the values as two columns of a CSV"

# How a file begins, what it is, and what to do.
_SIGNATURES = (
    (rb":WFMP|:CURV", "a Tektronix .isf waveform", f"{_SCOPE_CSV} (Spreadsheet format)"),
    (rb"..:WFM#", "a Tektronix .wfm waveform", _SCOPE_CSV),
    (rb".{0,40}WAVEDESC", "a LeCroy .trc waveform", "save it in the Excel or ASCII format"),
    (rb"AG\d\d.{0,4}\0|AGILENT_BINARY", "a Keysight or Agilent binary waveform", _SCOPE_CSV),
    (rb"RG\d\d.{0,4}\0", "a Rigol .bin waveform", _SCOPE_CSV),
    (rb"[\xa1\xa5]\xa5|\x01\xff\xff\xff", "a Rigol .wfm waveform", _SCOPE_CSV),
    (rb"<\?xml.{0,200}<Database", "a Rohde & Schwarz waveform's settings", _SCOPE_CSV),
    (rb"SPB[A-Z0-9]{3}.{0,4}\0", "an Owon .bin waveform", _SCOPE_CSV),
    (rb"<SALEAE>", "a Saleae binary export", "use Export Raw Data in Logic, and choose CSV"),
    (rb"\x7f.{0,8}Data save", "a Saleae Logic 1 session", "export it from Logic as CSV or VCD"),
    (rb"T\0?i\0?t\0?l\0?e\0?:.*P\0?l\0?o\0?t\0?n", "a SPICE .raw file", "export its data as text"),
    (rb"\x89HDF", "an HDF5 file", _SCOPE_CSV),
    (rb"MATLAB \d", "a MATLAB file", _TEXT),
    (rb"\x93NUMPY", "a NumPy array", _TEXT),
    (rb"RIFF....WAVE", "a WAV file", "import it into PulseView, and save it as .sr"),
    (rb"\xd0\xcf\x11\xe0", "an Excel workbook", _SHEET_CSV),
    (rb"\x89PNG|\xff\xd8\xff|BM....\0\0\0\0", "a screenshot", _SCOPE_CSV),
)
_PACKED = rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf"
# A member that marks a kind of zip.
_MEMBERS = (
    ("meta.json", "a Saleae Logic 2 session", "use Export Raw Data in Logic, and choose CSV"),
    ("header", "a DSView session", "export it from DSView as CSV or VCD"),
    ("xl/workbook.xml", "an Excel workbook", _SHEET_CSV),
    ("content.xml", "an OpenDocument sheet", _SHEET_CSV),
)
# For formats that have no signature, or none that is published.
_SUFFIXES = {
    ".psdata": ("a PicoScope session", "save it from PicoScope as CSV"),
    ".dwf3work": ("a Digilent WaveForms workspace", "export the acquisition as CSV"),
    ".wdf": ("a Yokogawa waveform", "save it as ASCII on the scope"),
    ".wvf": ("a Yokogawa waveform", "save it as ASCII on the scope"),
    ".lsf": ("a GW Instek waveform", _SCOPE_CSV),
    ".fst": ("an FST dump", "convert it with fst2vcd"),
    ".wfm": ("a scope's binary .wfm waveform", _SCOPE_CSV),
    ".bin": ("a scope's binary .bin waveform", _SCOPE_CSV),
}


def refuse_unread(path: Path, head: bytes, is_text: bool) -> None:
    """Raise unless the file may be a CSV, a VCD or a sigrok session."""
    found = [(what, cure) for start, what, cure in _SIGNATURES if re.match(start, head, re.DOTALL)]
    members = _members(path, head)
    if "metadata" in members or (is_text and not found):
        return
    found += [(what, cure) for member, what, cure in _MEMBERS if member in members]
    if path.suffix.lower() in _SUFFIXES:
        found.append(_SUFFIXES[path.suffix.lower()])
    if members or re.match(_PACKED, head):
        found.append(("an archive", "unpack it, and give the CSV or VCD inside"))
    if found:
        raise CommandError("this is {}, which tps does not read; {}".format(*found[0]))


def is_zip(head: bytes) -> bool:
    return head.startswith(b"PK\x03\x04")


def _members(path: Path, head: bytes) -> list[str]:
    """Of a zip. A damaged one is taken for a sigrok session, whose reader names the damage."""
    if not is_zip(head):
        return []
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.namelist()
    except (zipfile.BadZipFile, OSError, RuntimeError, ValueError):
        return ["metadata"]
