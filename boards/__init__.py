"""Wiring: one small file a board."""
