"""The tests' headless Chromium, for the checks that are too long to be among them."""

import importlib
import sys
from contextlib import ExitStack
from typing import Any

from processes import ROOT


def start_browser(stack: ExitStack) -> Any:
    """A Browser of tests/system/browser.py, which has no type hints."""
    sys.path.append(str(ROOT / "tests/system"))
    return stack.enter_context(importlib.import_module("browser").Browser())
