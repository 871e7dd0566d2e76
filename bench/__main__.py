"""`make bench`, or `python -m bench firmware linux` for some of them."""

import importlib
import sys

BENCHMARKS = ("firmware", "linux", "decode")

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"There is no benchmark {unknown.pop()!r}: choose from {', '.join(BENCHMARKS)}.")
for name in sys.argv[1:] or BENCHMARKS:
    importlib.import_module(f"bench.{name}").main()
    print()
