"""Bench demos. Each runs unchanged on every board and on the simulator."""
