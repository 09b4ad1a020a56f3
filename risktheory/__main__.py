"""Let ``python -m risktheory`` stand in for the ``risktheory`` command."""

import sys

from risktheory.cli import main

if __name__ == "__main__":
    sys.exit(main())
