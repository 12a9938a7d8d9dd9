"""Writes small files of every kind into a directory, for the fuzzer to start from."""

import sqlite3
import sys
from contextlib import closing
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tests/system"))


def rows(header, row, count=24):
    return header + "\n" + "".join(row(i) + "\n" for i in range(count))


TEXTS = [
    rows("time,red,ir,ax,ay,az", lambda i: f"{i / 50},{9000 + i},{12000 - i},0,0.1,-1"),
    rows("Time (ms);IR Count;Temp [°F]", lambda i: f"{i // 4 * 40 + i // 20 * 900};1.234,5;96,8"),
    rows("sample\tir\tgreen", lambda i: f"{i + i // 9}\t{i}\tNaN") + "Total\t1\t2\n",
    rows(
        "t,chest_ax,chest_ay,chest_az,ir", lambda i: f"{i * 3},0,0,980," if i % 2 else f"{i},,,,7"
    ),
    rows("timestamp,ir", lambda i: f"23:59:{40 + i % 20}.{i},5"),
    rows("timestamp,accX,accY,accZ", lambda i: f"{1596741379171 + i * 16},0,0,9.8"),
    rows("time,seconds,zcm,posture,origin", lambda i: f"2026-03-29T01:{i:02}+01:00,60,7,lying,x"),
    rows("time,zcm,temp", lambda i: f"2026-10-25 02:{(50 + i) % 60:02}:00,{i},31.5"),
    rows("DATE/TIME;EVENT;ZCM", lambda i: f"14/08/2023 11:{2 * i:02}:08;{i % 2};{i}"),
    rows('"Title"\n\n"Date","Heure","Activité",', lambda i: f'"4/02/15","11:{i:02}:30 PM","{i}",'),
    rows("time,activity,steps", lambda i: f'"Mon, Aug 14th, 2023 9:{i // 2:02} am UTC",{i},1'),
    rows("time,ir,sample_flags", lambda i: f"{i // 2 / 50},{9000 + i},{i % 9}"),
    rows("time,zcm", lambda i: f"{45000 + i / 1440:.6f},{i}"),
    rows("A\n17-Nov-2009\n19:30\n 1 \n00\nD0\nM", lambda i: f"{i} , 0.00" + " M" * (i % 2)),
]


def write_edf(directory):
    from edf_files import edf

    labels = [("ir", ""), ("ir_fine", ""), ("ir_timing", ""), ("Temp skin", "degF")]
    labels += [(f"Acc {axis}", "mg") for axis in "XYZ"]
    signals = [(label, unit, -9, 9, 4, lambda time: time % 3) for label, unit in labels]
    ours = b"Startdate X vitalsd UTC+0100 simulation"
    plain = edf(signals, 3)
    (directory / "edf").write_bytes(plain)
    (directory / "edf-ours").write_bytes(plain[:88] + ours.ljust(80) + plain[168:])
    (directory / "edf-gaps").write_bytes(edf(signals, 3, onsets=[0, 1, 9]))
    (directory / "bdf").write_bytes(edf(signals, 3, wide=True))


def write_files(directory):
    write_edf(directory)
    for number, text in enumerate(TEXTS):
        (directory / f"text-{number}").write_text(text)
    (directory / "utf-16").write_text(TEXTS[1], encoding="utf-16")
    (directory / "latin-1").write_text(TEXTS[9], encoding="latin-1")
    (directory / "database").unlink(missing_ok=True)
    with closing(sqlite3.connect(directory / "database")) as database:
        database.executescript(
            "PRAGMA page_size = 512; CREATE TABLE minutes (time, seconds, zcm, posture);"
            "INSERT INTO minutes VALUES (60, 20, 1, 'lying'), (60, 30, 2, NULL), (120, 60, 3, '')"
        )


def write_settings(directory):
    example = (ROOT / "conf/vitalsd.conf").read_text()
    (directory / "example").write_text(example)
    (directory / "uncommented").write_text(example.replace("\n#", "\n"), encoding="utf-16")
    # The manual names every section and key.
    manual = (ROOT / "man/vitalsd.conf.5").read_text().replace("\\-", "-").replace("\\&", "")
    for number, section in enumerate(manual.split(".SS")[1:]):
        lines = section.splitlines()
        keys = [after for before, after in zip(lines, lines[1:]) if before == ".B"]
        text = "\n".join([lines[0], *(key if "=" in key else f"{key} = 1" for key in keys)])
        (directory / f"section-{number}").write_text(text)


if __name__ == "__main__":
    {"files": write_files, "settings": write_settings}[sys.argv[1]](Path(sys.argv[2]))
