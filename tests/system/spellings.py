"""The ways in which people and their programs save one and the same table."""

import re


def cells(text, change):
    return "".join(",".join(map(change, line.split(","))) + "\n" for line in text.splitlines())


def with_header(text, header):
    return header + "\n" + text.split("\n", 1)[1]


def european(text):
    return text.replace(",", ";").replace(".", ",")


def in_the_middle(text, extra):
    lines = text.splitlines(keepends=True)
    return "".join(lines[:50] + [extra] + lines[50:])


# Each takes clean CSV text, and gives text or bytes.
SPELLINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "latin-1 title": lambda text: ("Enregistré à 25 °C, salle 4\n\n" + text).encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr cr lf": lambda text: text.replace("\n", "\r\r\n"),
    "semicolons": lambda text: text.replace(",", ";"),
    "bars": lambda text: text.replace(",", " | "),
    "spaces": lambda text: cells(text, lambda cell: cell or "NA").replace(",", "   "),
    "decimal commas": european,
    "quoted decimal commas": lambda text: cells(text, lambda cell: f'"{cell.replace(".", ",")}"'),
    "trailing separator": lambda text: text.replace("\n", ",\n"),
    "capitals": lambda text: with_header(text, text.split("\n")[0].upper()),
    "header as comment": lambda text: "# " + text,
    "settings above": lambda text: "Temperature,25\nRed,12\nRate,50\n,,\n" + text,
    "empty rows": lambda text: in_the_middle(text, "\n,,\n  \n") + "\n\n",
    "joined files": lambda text: in_the_middle(text, text.split("\n")[0] + "\n"),
    "footer": lambda text: text + "\nTotal,1234,5678\nstop time,1596741385181\n42 rows\n",
    "cut last row": lambda text: text + text.splitlines()[-1][:2],
    "row names": lambda text: "X," + re.sub(r"\n(?=.)", "\n7,", text),
}


def save(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path
