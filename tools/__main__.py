"""`python -m tps_tools` is `tps`."""

import sys

from .cli import main

sys.exit(main())
