"""How large and deep a file may be. docs/file-formats.md states the same figures."""

from ratingbook.domain.errors import InvalidInput

MIB = 2**20
GIB = 2**30

FILE_BYTES = 16 * GIB  # one file, or all that a ZIP unpacks to
LINES = 50_000_000
LINE_BYTES = MIB
TITLE_ROWS = 200  # above the header
NOTE_ROWS = 1_000  # below the data
COLUMNS = 1_000
NAME_LENGTH = 500

MEMBERS = 2_000_000  # files in a folder or ZIP
ZIP_DEPTH = 3
# Real histories pack 10 to 50 times. Deflate reaches 1,000 on a repeated byte.
PACKING_RATIO = 100
PACKING_RATIO_FROM_BYTES = 128 * MIB

# A sheet is held in memory whole, empty cells included.
SHEET_BYTES = 1536 * MIB
SHEET_CELLS = 40_000_000
SPARSE_SHEET_CELLS = 4_000_000  # if nine in ten are empty

XML_DEPTH = 32

DOCUMENT_BYTES = 16 * MIB
DOCUMENT_DEPTH = 64
DOCUMENT_VALUES = 1_000_000  # each use of a YAML alias counts in full
NUMBER_DIGITS = 100


def size(count: int) -> str:
    return f"{count / GIB:,.3g} GiB" if count >= GIB else f"{count / MIB:,.0f} MiB"


def exceeded(name: str, problem: str, remedy: str = "Split it into smaller files.") -> InvalidInput:
    return InvalidInput(f"{name} is past a limit: {problem}.", remedy)
