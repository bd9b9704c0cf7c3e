"""`python -m poboa` is the `poboa` command."""

import sys

from poboa.cli import main

sys.exit(main())
