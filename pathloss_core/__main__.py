"""`python -m pathloss_core` is the `pathloss` command."""

import sys

from .cli import main

sys.exit(main())
