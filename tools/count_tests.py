"""Add up the unit tests' TAP log and the system tests' JUnit file."""

import sys
from pathlib import Path
from xml.etree import ElementTree


def main(tap: Path, junit: Path) -> int:
    lines = tap.read_text().splitlines()
    passed = sum(line.startswith("ok ") for line in lines)
    failed = sum(line.startswith("not ok ") for line in lines)
    for case in ElementTree.parse(junit).iter("testcase"):
        # A skipped test checked nothing, so it does not pass.
        if any(child.tag in ("failure", "error", "skipped") for child in case):
            failed += 1
        else:
            passed += 1
    print(f"{passed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2])))
