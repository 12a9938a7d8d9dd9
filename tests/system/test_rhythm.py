"""`vitalsctl rhythm` on days whose answer was worked out on paper."""

import csv
import io
import json

import pytest
from days import in_bed, paper_row, write_days
from programs import vitalsctl

PAPER_IO = pytest.approx(100 * 336 / 360, abs=1e-3)
PAPER_IO_PATENT = pytest.approx(100 * (1 - 18 / 840), abs=1e-3)
FIGURES = ("is", "iv", "l5", "m10", "ra", "r24", "mesor", "amplitude", "peak")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "days.csv"


def rhythm(path, *settings, zone="UTC"):
    options = [word for setting in settings for word in ("--set", f"rhythm.{setting}")]
    done = vitalsctl("rhythm", path, "--format", "json", *options, env={"TZ": zone})
    return json.loads(done.stdout, parse_constant=pytest.fail)


def clock_times(result):
    return [(rest["start"][11:16], rest["end"][11:16]) for rest in result["rests"]]


def changed(**changes):
    """paper_row, with these columns from functions of the time and the usual value."""

    def row(time):
        cells = paper_row(time)
        return cells | {name: change(time, cells.get(name)) for name, change in changes.items()}

    return row


@pytest.mark.parametrize(
    "row",
    [
        paper_row,
        changed(position_x=lambda _, tilt: 180 - tilt),
        changed(position_x=lambda time, tilt: 180 - tilt if time.day == 6 else tilt),
        changed(temp=lambda time, temp: "" if time.minute % 5 else temp),
        changed(position_x=lambda *_: ""),
        changed(position_x=lambda time, tilt: "" if time.day == 6 else tilt),
    ],
    ids=["upright", "upside down", "turned for a day", "slow thermometer", "no tilt", "some tilt"],
)
def test_three_days_give_the_index_worked_out_on_paper(path, row):
    result = rhythm(write_days(path, row=row))
    assert clock_times(result) == [("23:00", "07:00")] * 3
    for each in (result, result["last_72h"], *result["days"]):
        assert (each["io"], each["io_patent"]) == (PAPER_IO, PAPER_IO_PATENT)
    assert [day["io_72h"] for day in result["days"]] == [None, None, PAPER_IO]
    assert (result["minutes"], result["first"]) == (4320, "2026-01-05T12:00:00+00:00")
    assert result["activity_sum"] == 3 * (960 * 150 + 18 * 300 + 6 * 150)


@pytest.mark.parametrize("offsets", [True, False])
@pytest.mark.parametrize(
    "start, hours, offset",
    [("2026-03-27T12:00", 23, "+02:00"), ("2026-10-23T12:00", 25, "+01:00")],
)
def test_a_clock_change_makes_a_day_of_23_or_25_hours(path, start, hours, offset, offsets):
    zone = "Europe/Paris"
    result = rhythm(write_days(path, start, zone=zone, offsets=offsets), zone=zone)
    night = 360 + 60 * (hours - 24)
    assert clock_times(result) == [("23:00", "07:00")] * 3
    assert [day["hours"] for day in result["days"]] == [24, hours, 24]
    assert result["days"][1]["end"].endswith("T12:00:00" + offset)
    assert result["days"][1]["io"] == pytest.approx(100 * (1 - 24 / night), abs=1e-3)
    assert result["io"] == pytest.approx(100 * (1 - 72 / (720 + night)), abs=1e-3)
    assert result["io_patent"] == PAPER_IO_PATENT


def test_the_patent_method_finds_the_plateaus(path):
    row = changed(zcm=lambda time, count: 0 if in_bed(time) else count * (1 + time.minute % 2))
    result = rhythm(write_days(path, row=row), "method=patent")
    assert (result["method"], result["io"], result["io_patent"]) == ("patent", 100, 100)
    # The variance looks nine minutes ahead, so a plateau ends early.
    assert [start for start, _ in clock_times(result)] == ["23:00"] * 3
    assert all("06:50" <= end <= "07:00" for _, end in clock_times(result))


def test_without_tilt_settling_down_is_part_of_the_night(path):
    def row(time):
        lies_still = time.hour == 22 and 52 <= time.minute < 54
        return {"zcm": 0 if lies_still else 200 if time.hour == 22 else paper_row(time)["zcm"]}

    assert clock_times(rhythm(write_days(path, row=row))) == [("22:54", "07:00")] * 3


def test_without_tilt_a_broken_night_is_one_rest_period(path):
    def row(time):
        return {"zcm": 200 if time.hour == 1 and time.minute < 40 else paper_row(time)["zcm"]}

    assert clock_times(rhythm(write_days(path, row=row))) == [("23:00", "07:00")] * 3


def test_without_the_trim_every_minute_counts(path):
    assert rhythm(write_days(path), "trim_minutes=0")["io"] == 100 * 456 / 480


@pytest.mark.parametrize("method", ["robust", "patent"])
@pytest.mark.parametrize("evidence", [{"temp": 21}, {"worn": 0}], ids=["cold", "flagged"])
@pytest.mark.parametrize("tilt", [90, ""])
def test_a_sensor_on_a_table_is_not_rest(path, method, evidence, tilt):
    def row(time):
        cells = paper_row(time) | {"worn": 1} | ({} if tilt else {"position_x": ""})
        on_table = time.day == 6 and 14 <= time.hour < 19
        return cells | {"zcm": 0, "position_x": tilt} | evidence if on_table else cells

    result = rhythm(write_days(path, row=row), f"method={method}")
    assert result["unworn_minutes"] == 300
    assert result["rests"] and not any("12" < start < "21" for start, _ in clock_times(result))
    unmasked = rhythm(path, f"method={method}", "wear_mask=off")
    assert any("12" < start < "21" for start, _ in clock_times(unmasked))


def test_a_cold_sensor_that_is_jolted_now_and_then_is_not_rest(path):
    def row(time):
        if time.day == 6 and 14 <= time.hour < 19:
            return {"zcm": 3 * (time.minute % 20 == 0), "position_x": 90, "temp": 21}
        return paper_row(time)

    assert clock_times(rhythm(write_days(path, row=row))) == [("23:00", "07:00")] * 3


def test_part_minutes_and_missing_ones_are_not_quiet(path):
    def row(time):
        cells = {"zcm": paper_row(time)["zcm"], "seconds": 60}
        if 14 <= time.hour < 19:
            return {5: {"zcm": 0, "seconds": 5}, 6: None, 7: cells | {"zcm": ""}}[time.day]
        return cells

    result = rhythm(write_days(path, row=row))
    assert clock_times(result) == [("23:00", "07:00")] * 3
    assert result["worn_minutes"] == 3 * (1440 - 300)


def test_a_rest_that_crosses_noon_belongs_to_the_day_it_ends_in(path):
    def row(time):
        resting = 7 <= time.hour < 15
        return {"zcm": 0 if resting else 100, "position_x": 90 * resting}

    days = rhythm(write_days(path, "2026-01-05T18:00", row=row))["days"]
    assert [day["rest_minutes"] for day in days] == [0, 480, 480, 480]
    assert days[1]["night_start"].startswith("2026-01-06T07:00")


@pytest.mark.parametrize(
    "days, row, reason",
    [
        (0.3, paper_row, "too_little_data"),
        (3, changed(zcm=lambda *_: ""), "too_little_data"),
        (3, changed(position_x=lambda *_: 5), "no_rest"),
        (3, changed(position_x=lambda *_: 90), "no_active_time"),
        (3, changed(zcm=lambda *_: 0), "zero_median"),
    ],
)
def test_no_value_comes_with_its_reason(path, days, row, reason):
    write_days(path, days=days, row=lambda time: row(time) | {"pulse": 60})
    result = rhythm(path)
    for each in (result, result["last_72h"], result["days"][0]):
        assert (each["io"], each["io_patent"], each["io_reason"]) == (None, None, reason)
    assert "no value" in vitalsctl("rhythm", path).stdout
    assert all(name in result for name in FIGURES)


def test_two_days_are_not_72_hours(path):
    result = rhythm(write_days(path, days=2))
    assert (result["io"], result["last_72h"]["io"]) == (PAPER_IO, None)


def test_stray_dates_are_left_out_and_named(path):
    header, *rows = write_days(path).read_text().splitlines()
    clean = rhythm(path)
    strays = ["1970-01-01T00:00:00,5,10,33", "2099-01-01T00:00:00,5,10,33"]
    path.write_text("\n".join([header, strays[0], *rows, strays[1]]) + "\n")
    result = rhythm(path)
    assert (result["stray_minutes"], result["minutes"]) == (2, 4322)
    assert all(result[name] == clean[name] for name in ("io", "days", "rests", *FIGURES))
    assert "misdated" in vitalsctl("rhythm", path).stderr


def test_records_decades_apart_keep_their_dates(path, tmp_path):
    later = write_days(tmp_path / "later.csv", "2090-06-01T12:00").read_text().partition("\n")[2]
    path.write_text(write_days(path).read_text() + later)
    result = rhythm(path)
    assert [day["io"] for day in result["days"]] == [PAPER_IO] * 6
    assert result["rests"][3]["start"].startswith("2090-06-01T23:00")
    assert (result["days"][3]["io_72h"], result["is"]) == (None, 1)


def night_row(time):
    dips = in_bed(time) and time.minute % 15 == 0
    return paper_row(time) | {
        "pulse": 55 if in_bed(time) else 80,
        "spo2": 89 if dips else 95,
        "spo2_lowest": 84 if dips else 94,
        "spo2_seconds": 60,
        "spo2_low_seconds": 45 * dips,
        "spo2_dips": int(dips),
    }


@pytest.mark.parametrize(
    "columns, expected",
    [
        (None, ("rest", "seconds", 94.6, 84, 24, 4, 55)),
        (("zcm", "pulse", "spo2"), ("rest", "minute_means", 94.6, 89, 32, None, 55)),
        (("pulse", "spo2"), ("clock", "minute_means", 94.6, 89, 32, None, 55)),
        (("zcm",), ("rest", None, None, None, None, None, None)),
    ],
)
def test_a_night_gives_what_its_columns_allow(path, columns, expected):
    def row(time):
        return {name: cell for name, cell in night_row(time).items() if name in columns}

    day = rhythm(write_days(path, row=row if columns else night_row))["days"][1]
    names = "night_basis spo2_basis spo2_mean spo2_lowest spo2_low_minutes spo2_dips_per_hour"
    assert tuple(day[name] for name in [*names.split(), "resting_pulse"]) == expected


def test_csv_has_the_days_of_the_json(path):
    days = rhythm(write_days(path))["days"]
    rows = list(csv.DictReader(io.StringIO(vitalsctl("rhythm", path, "--format", "csv").stdout)))
    assert [list(row) for row in rows] == [list(day) for day in days]
    assert [(float(row["io"]), row["spo2_mean"]) for row in rows] == [(PAPER_IO, "")] * 3


@pytest.mark.parametrize("locale, rest, active", [("C", ".", "+"), ("C.UTF-8", "·", "▄")])
def test_text_has_an_actogram_that_fits_the_terminal(path, locale, rest, active):
    lines = vitalsctl("rhythm", write_days(path), env={"LC_ALL": locale}).stdout.splitlines()
    row = next(line for line in lines if line.startswith("2026-01-06"))
    assert row[11:59] == active * 22 + rest * 16 + active * 10
    assert row.endswith("93.3")
    assert max(map(len, lines)) <= 80
