"""Real files and worked cases, kept beside the checkout. Tests that need them skip without."""

from pathlib import Path

import pytest

NO_SHARED = "no shared folder beside the checkout"
SHARED = Path(__file__).resolve().parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason=NO_SHARED)
