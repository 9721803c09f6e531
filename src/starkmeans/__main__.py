import sys

from starkmeans.cli import main

sys.exit(main())
