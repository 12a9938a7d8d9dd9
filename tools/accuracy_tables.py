"""CSV tables whose faults are reported with their place."""

import csv
import io
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path


class InputError(Exception):
    """Says what is wrong and where."""


@dataclass
class Row:
    place: str
    cells: dict[str, str]

    def text(self, column: str) -> str:
        return self.cells.get(column, "")

    def number(self, column: str) -> float:
        try:
            value = float(self.text(column))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise InputError(f'{self.place}: {column} is "{self.text(column)}", not a number')
        return value


def parse_table(text: str, source: str, required: tuple[str, ...]) -> Iterator[Row]:
    delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    lines = ([cell.strip() for cell in line] for line in reader if "".join(line).strip())
    header = [name.lower() for name in next(lines, [])]
    if not set(required) <= set(header):
        raise InputError(
            f"{source}:{max(reader.line_num, 1)}: expected a header "
            f"with {' and '.join(required)}"
        )
    for cells in lines:
        place = f"{source}:{reader.line_num}"
        if any(cells[len(header) :]):
            raise InputError(f"{place}: more cells than the header has")
        yield Row(place, dict(zip(header, cells)))


def read_table(path: Path, *required: str) -> list[Row]:
    try:
        data = path.read_bytes()
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        return list(parse_table(text, str(path), required))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except (UnicodeError, csv.Error) as error:
        raise InputError(f"{path}: not CSV in UTF-8 ({error})") from error
