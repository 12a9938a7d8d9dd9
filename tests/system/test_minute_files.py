"""Files of minutes in, and out again through `vitalsctl export` and `import`."""

import csv
import io
import json
import sqlite3
import subprocess
from contextlib import closing
from datetime import datetime, timedelta, timezone

import pytest
import signals
from programs import BUILD, ENVIRONMENT, vitalsctl, wait_until
from spellings import SPELLINGS, save

PARIS = {"TZ": "CET-1CEST,M3.5.0,M10.5.0/3"}
START = datetime(2026, 2, 3, 23, 0)
ISO = "%Y-%m-%dT%H:%M:%S"


def times(count=120, start=START, step_s=60):
    return [start + timedelta(seconds=i * step_s) for i in range(count)]


def minutes(spell=ISO, start=START):
    """Two hours, with a gap from the 70th to the 79th minute, and no ZCM in the 5th."""
    rows = [
        f"{time:{spell}},{'' if i == 5 else i % 7},{i % 90},{30 + i / 100:.2f}\n"
        for i, time in enumerate(times(start=start))
        if not 70 <= i < 80
    ]
    return "time,zcm,position_x,temp\n" + "".join(rows)


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.fixture
def export(tmp_path):
    return lambda content, *args, **options: vitalsctl(
        "export", save(tmp_path / "in", content), *args, **options
    )


def test_csv_is_an_even_grid_that_keeps_missing_apart_from_zero(export):
    rows = table(export(minutes(), env=PARIS).stdout)
    assert [row["time"] for row in rows] == [f"{time:{ISO}}+01:00" for time in times()]
    assert [row["zcm"] for row in rows[4:8]] == ["4", "", "6", "0"]
    assert (rows[5]["temp"], rows[5]["pulse"]) == ("30.05", "")
    assert not any(value for row in rows[70:80] for name, value in row.items() if name != "time")


def test_an_export_reads_back_as_itself(export):
    first = export(minutes()).stdout
    assert export(first).stdout == first


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_respelt_file_gives_the_same_minutes(export, spelling):
    assert export(SPELLINGS[spelling](minutes())).stdout == export(minutes()).stdout


@pytest.mark.parametrize(
    "spell",
    ["%d/%m/%Y %H:%M", "%-m/%-d/%y %-I:%M:%S %p", "%d.%m.%Y %T", "%Y/%m/%d %T", "%Y%m%d%H%M%S"]
    + ["%d-%b-%Y %H:%M", '"%a, %B %-d, %Y %H:%M GMT"', "%c", "%Y%m%dT%H%M%SZ", "%F %T.%f +0000"],
)
def test_other_dates_give_the_same_minutes(export, spell):
    assert export(minutes(spell)).stdout == export(minutes()).stdout


@pytest.mark.parametrize(
    "spell",
    [
        lambda i, unix: unix,
        lambda i, unix: unix * 1000,
        lambda i, unix: f"{unix / 86400 + 25569:.8f}",
        lambda i, unix: unix + (-1, 2, 0)[i % 3],
    ],
    ids=["seconds", "milliseconds", "spreadsheet days", "jitter"],
)
def test_numeric_times_give_the_same_minutes(export, spell):
    header, *lines = minutes().splitlines()
    for i, line in enumerate(lines):
        unix = int(datetime.fromisoformat(line[:19] + "+00:00").timestamp())
        lines[i] = f"{spell(i, unix)}{line[19:]}"
    assert export("\n".join([header, *lines])).stdout == export(minutes()).stdout


def test_day_or_month_first_needs_a_flag_when_no_midnight_shows_it(export):
    noon = datetime(2026, 2, 3, 12)
    text = minutes("%d/%m/%Y %H:%M", noon)
    assert "--date-order" in export(text, status=1).stderr
    assert export(text, "--date-order=dmy").stdout == export(minutes(start=noon)).stdout
    assert table(export(text, "--date-order=mdy").stdout)[0]["time"].startswith("2026-03-02")


def test_units_and_words_for_missing(export):
    cells = ["5,98.6", "NaN,NA", "-999,null", "#N/A,32.9"]
    text = "Date,Time,Activity,Skin Temp (°F)\n" + "".join(
        f"{time:%F,%T},{cell}\n" for time, cell in zip(times(), cells)
    )
    rows = table(export(text).stdout)
    assert [row["zcm"] for row in rows] == ["5", "", "", ""]
    assert [row["temp"] for row in rows] == ["37.00", "", "", "0.50"]


@pytest.mark.parametrize("follows_the_change", [True, False])
@pytest.mark.parametrize("day, before, after", [((3, 29), 1, 2), ((10, 25), 2, 1)])
def test_a_clock_change_loses_and_doubles_nothing(export, day, before, after, follows_the_change):
    change = datetime(2026, *day, 1)
    true = times(300, change - timedelta(hours=2))
    shown = [
        time + timedelta(hours=after if follows_the_change and time >= change else before)
        for time in true
    ]
    done = export("time,zcm\n" + "".join(f"{t},{i}\n" for i, t in enumerate(shown)), env=PARIS)
    rows = table(done.stdout)
    assert [row["zcm"] for row in rows] == [str(i) for i in range(300)]
    assert [datetime.fromisoformat(row["time"]) for row in rows] == [
        time.replace(tzinfo=timezone.utc) for time in true
    ]
    assert ("daylight saving" in done.stderr) != follows_the_change


@pytest.mark.parametrize(
    "row", ["2026-02-03T23:49:00,x,1,30", "2026-02-03T22:00:00,1,1,30", "2026-02-03T23:48:00,9,9,9"]
)
def test_a_damaged_row_is_named_with_its_line(export, row):
    lines = minutes().splitlines()
    lines[50] = row
    done = export("\n".join(lines), status=1)
    assert "in:51: " in done.stderr and not done.stdout


ACTTRUST = (
    "+---+ Condor Instruments Report +---+\nORIENTATION : 0\nDATE_TIME : 01/01/2020 08:00:00\n"
    "DATE/TIME;MS;EVENT;TEMPERATURE;EXT TEMPERATURE;ORIENTATION;PIM;ZCM;ZCMn;RED LIGHT;IR LIGHT\n"
    "03/02/2026 23:00:08;0;0;31.5;22;80;900;3;0.05;1;1\n"
    "03/02/2026 23:01:08;0;1;31.6;22;80;900;7;0.11;1;1\n"
)
ACTIWARE = (
    '"Fichier d\'exportation"\n"Date:","Date (début)"\n"Ligne","Date","Heure","Marqueur",\n'
    '"1","3/02/2026","23:01:00","Marqueur !",\n"Activité:","Activité (nombre)"\n\n'
    '"Ligne","Date","Heure","Activité","Marqueur","Lumière blanche",\n\n'
) + "".join(
    f'"{i}","3/02/2026","{time:%T}","{i + 1}","{int(i == 2)}","NAN",\n'
    for i, time in enumerate(times(4, step_s=30))
)
AWD = "A\n03-Feb-2026\n23:00\n 2 \n00\nD0\nM\n1 , 0.00\n2 , 9.50\n3 , 0.00 M\n4 , 0.00\n"


@pytest.mark.parametrize(
    "text, flags",
    [(ACTTRUST, []), (ACTIWARE, ["--date-order=dmy"]), (AWD, [])],
    ids=["acttrust", "actiware", "awd"],
)
def test_vendors_exports_add_up_to_minutes(export, text, flags):
    rows = table(export(text, *flags).stdout)
    assert [(row["time"][:16], row["zcm"], row["position_x"]) for row in rows] == [
        ("2026-02-03T23:00", "3", ""),
        ("2026-02-03T23:01", "7", ""),
    ]
    events = table(export(text, *flags, "--events").stdout)
    assert [(event["time"][11:16], event["kind"]) for event in events] == [("23:01", "marker")]


def test_raw_samples_become_minutes(export):
    finger = signals.finger(90)
    assert "--start" in export(finger, status=1).stderr
    assert "--site" in export(signals.chest(2), "--start=2026-02-03", status=1).stderr
    rows = table(export(finger, "--start=2026-02-03T10:00:30").stdout)
    assert [(row["time"][11:16], row["seconds"]) for row in rows] == [
        ("10:00", "30"),
        ("10:01", "60"),
    ]
    assert float(rows[1]["pulse"]) == pytest.approx(72, abs=0.2)


def test_a_range_is_filled_from_end_to_end(export):
    span = ["--from=2026-02-03T22:58", "--to=2026-02-03T23:02", "--format=jsonl"]
    rows = [json.loads(line) for line in export(minutes(), *span).stdout.splitlines()]
    assert [row["zcm"] for row in rows] == [None, None, 0, 1]
    assert "no minutes" in export(minutes(), "--from=2027-01-01", status=1).stderr


def test_awd_reads_back_with_its_gaps(export):
    awd = export(minutes(), "--format=awd").stdout
    assert awd.splitlines()[1:4] == ["03-Feb-2026", "23:00", " 4 "]
    assert [(row["time"], row["zcm"]) for row in table(export(awd).stdout)] == [
        (row["time"], row["zcm"]) for row in table(export(minutes()).stdout)
    ]


def biosig(*args):
    return subprocess.run(["save2gdf", *args], capture_output=True, text=True, check=True).stdout


def test_biosig_reads_the_same_values_from_edf(export, tmp_path):
    header, *lines = minutes().splitlines()
    marked = [f"{line},{60 + i / 10},{int(i == 3)}" for i, line in enumerate(lines)]
    text = "\n".join([header + ",pulse,marker", *marked])
    edf = tmp_path / "out.edf"
    export(text, "--output", edf)
    biosig("-CSV", edf, tmp_path / "back.csv")
    back = list(csv.reader((tmp_path / "back.csv").open()))[1:]
    ours = table(export(text).stdout)
    for i, (name, missing) in enumerate(dict(zcm=-1, position_x=-999, temp=-300, pulse=-1).items()):
        expected = [float(row[name] or missing) for row in ours]
        assert [float(row[i]) for row in back] == pytest.approx(expected, abs=1e-4)
    described = biosig("-JSON", edf)
    described = json.loads(described[described.index("{") :], strict=False)
    start = datetime.fromisoformat(described["StartOfRecording"])
    assert abs(start - START) < timedelta(milliseconds=1)
    assert [(e["POS"], e["Description"]) for e in described["EVENT"]] == [(180, "marker")]


def test_the_output_never_replaces_the_input(export, tmp_path):
    export(minutes(), "--output", tmp_path / "in", status=1)
    assert (tmp_path / "in").read_text() == minutes()


@pytest.fixture
def bring_in(tmp_path, daemon):
    return lambda content, **options: vitalsctl(
        "import", save(tmp_path / "new", content), f"--set=store.path={daemon.database}", **options
    )


def test_import_is_safe_to_repeat_and_overwrites_nothing(bring_in, daemon, export):
    bring_in(ACTTRUST)
    assert "Added 108 minutes" in bring_in(minutes()).stdout
    stored = daemon.query("SELECT * FROM minutes ORDER BY time")
    assert [row["zcm"] for row in stored[:6]] == [3, 7, 2, 3, 4, None]
    assert "Added 0 minutes and 0 events" in bring_in(ACTTRUST).stdout
    assert daemon.query("SELECT * FROM minutes ORDER BY time") == stored
    assert daemon.query("SELECT kind FROM events") == [{"kind": "marker"}]
    assert daemon.query("SELECT origin FROM runs") == [{"origin": "import"}] * 2
    out = vitalsctl("export", f"--set=store.path={daemon.database}").stdout
    assert table(out)[2:] == table(export(minutes()).stdout)[2:]


def test_import_is_all_or_nothing(bring_in, daemon):
    bring_in(minutes(start=datetime(2026, 1, 1)))
    bring_in(minutes().replace("00:40:00", "garbage"), status=1)
    with closing(sqlite3.connect(daemon.database)) as database:
        database.execute(
            "CREATE TRIGGER full BEFORE INSERT ON minutes WHEN new.temp > 31"
            " BEGIN SELECT raise(ABORT, 'no room'); END"
        )
    assert "no room" in bring_in(minutes(), status=1).stderr
    assert daemon.query("SELECT count(*) AS n FROM minutes") == [{"n": 110}]


def test_simulated_and_real_rows_never_meet(bring_in, daemon):
    daemon.simulate(130)
    assert "simulated" in bring_in(minutes(), status=1).stderr
    simulated = vitalsctl("export", daemon.database).stdout
    assert "of a simulation" in bring_in(simulated, status=1).stderr


def test_export_works_beside_a_running_daemon(daemon):
    running = daemon.start("--simulate", "--speed", 100)
    command = [BUILD / "vitalsctl", "export", daemon.database]
    wait_until(
        lambda: subprocess.run(command, capture_output=True, env=ENVIRONMENT).stdout.count(b"\n")
        > 2
    )
    assert running.process.poll() is None
    assert table(vitalsctl("export", daemon.database).stdout)[1]["pulse"]
    running.stop()


def test_two_rows_of_one_minute_are_joined_also_from_a_pipe(tmp_path):
    path = tmp_path / "odd ?#% name.db"
    with closing(sqlite3.connect(path)) as database:
        database.executescript(
            "PRAGMA journal_mode = WAL;"
            "CREATE TABLE minutes (time, seconds, zcm, pulse, steps, spo2_lowest, posture);"
            "INSERT INTO minutes VALUES (120, 60, 1, 60, 0, 99, NULL),"
            " (60, 10, NULL, 100, 3, 91, 'upright'), (60, 40, 12, 50, 4, 95, 'lying')"
        )
    out = vitalsctl("export", path).stdout
    names = "seconds", "zcm", "pulse", "steps", "spo2_lowest", "posture"
    assert [table(out)[0][name] for name in names] == ["50", "12", "60.0", "7", "91", "lying"]
    assert list(tmp_path.iterdir()) == [path]
    with subprocess.Popen(["cat", path], stdout=subprocess.PIPE) as cat:
        assert vitalsctl("export", "-", stdin=cat.stdout).stdout == out


@pytest.mark.parametrize("command", ["export", "report"])
def test_an_output_never_replaces_a_database(daemon, tmp_path, command):
    daemon.simulate(120)
    before = daemon.database.read_bytes()
    source = tmp_path / "minutes.csv"
    vitalsctl("export", daemon.database, "--output", source)
    assert "never" in vitalsctl(command, source, "--output", daemon.database, status=1).stderr
    assert daemon.database.read_bytes() == before


def test_awd_keeps_simulated_data_marked_and_unworn_time_missing(daemon, tmp_path):
    daemon.simulate(300, settings={"simulation.worn": "no"})
    exported = tmp_path / "table.awd"
    vitalsctl("export", daemon.database, "--output", exported)
    assert exported.read_text().split()[-1] == "-1"
    real = ["--set", f"store.path={tmp_path / 'real.db'}"]
    assert "simulat" in vitalsctl("import", exported, *real, status=1).stderr


def test_a_late_stamp_stays_in_its_own_minute(tmp_path):
    path = tmp_path / "late.csv"
    stamps = ["09:00:44", "09:01:44", "09:02:44", "09:04:10", "09:04:44", "09:05:44", "09:06:44"]
    path.write_text("time,zcm\n" + "".join(f"2026-01-01T{stamp},5\n" for stamp in stamps))
    rows = csv.DictReader(vitalsctl("export", path).stdout.splitlines())
    assert [row["zcm"] for row in rows] == ["5"] * 7
