import sys

from ratingbook.interfaces.cli import main

if __name__ == "__main__":
    sys.exit(main())
