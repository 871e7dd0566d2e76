"""The examples that `tps demo --example` can run."""

import argparse
from pathlib import Path

from ..chips import CHIPS
from ..deploy.wiring import BENCH_FILE, EXAMPLES
from ..errors import CommandError

USUAL = EXAMPLES / "breathe.py"


def example_file(text: str) -> Path:
    """An argparse type."""
    files = sorted(EXAMPLES.glob("[a-z]*.py"))
    examples = {file.stem: file for file in files if file.name != BENCH_FILE}
    if example := examples.get(text.lower().removesuffix(".py")):
        return example
    raise argparse.ArgumentTypeError(f"unknown example {text!r}; choose from {', '.join(examples)}")


def chip_for(example: Path | None, chosen: str | None) -> str | None:
    """An example that is named after a chip is for that chip alone."""
    named = example.stem.partition("_")[0].upper() if example else None
    if example is None or named not in CHIPS:
        return chosen
    if chosen not in (None, named):
        raise CommandError(f"the example {example.stem} is for the {named}, not the {chosen}")
    return named
