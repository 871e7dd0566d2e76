"""Drivers for TI's white-LED chips. Import the one you have: `tps_drivers.tps61165`, say."""

__version__ = "0.2.0"
