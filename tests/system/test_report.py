"""`vitalsctl report`."""

import re
import sqlite3
from contextlib import closing
from html.parser import HTMLParser

import pytest
from days import paper_row, write_days
from programs import run_program, vitalsctl

HOSTILE = "<script>alert('&amp;')</script>\"%s%n"


class Page(HTMLParser):
    """Checks that the elements nest, that nothing is fetched and that every number is one."""

    def __init__(self, path):
        super().__init__()
        self.source = path.read_text(encoding="utf-8")
        self.open, self.text = [], ""
        self.feed(self.source)
        assert not self.open
        assert not re.search(r"(?<![a-z])(nan|inf)(?![a-z])|url\((?!#)", self.source)

    def handle_starttag(self, tag, attributes):
        assert tag not in ("script", "link", "img")
        assert not {"src", "href"} & {name for name, _ in attributes}
        if tag != "meta":
            self.open.append(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag
        self.text += "\n" if tag in ("tr", "p", "h2") else " "

    def handle_data(self, data):
        if "style" not in self.open:
            self.text += data


def report(record, *args, **options):
    output = record.with_suffix(".html")
    vitalsctl("report", record, "--output", output, *args, **options)
    return Page(output)


def full_row(time):
    return paper_row(time) | {"pulse": 61, "spo2": 96, "breathing": 14}


@pytest.fixture
def days(tmp_path):
    return write_days(tmp_path / "days.csv", row=full_row)


def test_the_page_has_the_index_first_and_every_section(days):
    text = report(days).text
    order = ["Last 72 hours93.3%", "not a verdict", "Actogram", "Tilt", "Skin temperature", "Pulse"]
    order += ["SpO₂", "Nights", "Circadian", "Events", "How one day", "not a certified"]
    places = [text.index(words) for words in order]
    assert places == sorted(places)
    assert "Tue  6 Jan 23:00 07:00 8 h 00 8 h 00 96.0 96† 0.0† – 61 93.3" in text
    assert "360 minutes at rest that count, 336 were below 150" in text
    assert "Simulated" not in text


@pytest.mark.parametrize("method", ["robust", "patent"])
@pytest.mark.parametrize(
    "length, row",
    [
        (1 / 1440, full_row),
        (1, full_row),
        (2, lambda _: {"zcm": 0}),
        (2, lambda _: {"zcm": 0, "temp": 20, "position_x": 90}),
        (2, lambda _: {"spo2": 95}),
        (2, lambda time: {"zcm": 1e9 * (time.hour % 2), "pulse": 1 + 6 * time.minute}),
    ],
)
def test_scant_and_odd_records_give_a_sound_page(tmp_path, method, length, row):
    record = write_days(tmp_path / "odd.csv", days=length, row=row)
    text = report(record, "--set", f"rhythm.method={method}").text
    assert "Last 72 hoursNo value" in text


def test_a_clock_change_is_pointed_out(tmp_path):
    zone = "Europe/Paris"
    record = write_days(tmp_path / "days.csv", "2026-10-23T12:00", zone=zone, offsets=True)
    assert "this day has 25 hours" in report(record, env={"TZ": zone}).text


def test_a_long_record_gives_a_bounded_page_and_any_of_its_days(tmp_path):
    record = write_days(tmp_path / "long.csv", days=100, row=full_row)
    page = report(record)
    assert "28 of 100 days: 2026-03-18 to 2026-04-14" in page.text
    assert "Rest periods of the whole record" in page.text
    assert len(page.source) < 700_000
    text = report(record, "--day", "2026-02-10").text
    assert "2026-01-14 to 2026-02-10" in text and "from noon on 2026-02-10" in text


def test_users_text_stays_text(days):
    record = days.rename(days.with_name("<b>&.csv"))
    text = report(record, "--title", HOSTILE + " Zoë \udce9").text
    assert HOSTILE + " Zoë \ufffd" in text and "<b>&.csv" in text


def test_a_simulated_database_is_marked_and_a_flood_of_events_hides_no_fall(tmp_path):
    database = tmp_path / "vitals.db"
    simulate = ["--simulate", "--speed", "max", "--seconds", 130, "--config", "/dev/null"]
    run_program("vitalsd", *simulate, "--set", f"store.path={database}")
    with closing(sqlite3.connect(database)) as connection, connection:
        (time,) = connection.execute("SELECT min(time) FROM minutes").fetchone()
        connection.executemany(
            "INSERT INTO events (run, key, time, kind, detail) VALUES (1, '', ?, ?, ?)",
            [(time, "fall", HOSTILE)] + [(time + 1, "sensor_fault", "cable")] * 500,
        )
    text = report(database).text
    assert "Simulated data." in text and HOSTILE in text
    assert "500 × sensor fault" in text and text.count("cable") < 50


@pytest.mark.parametrize(
    "args, status, words",
    [
        ([], 2, "--output is needed"),
        (["--output", "-", "--day", "5/1/2026"], 2, "expected a date"),
        (["--output", "-", "--day", "2026-02-01"], 1, "from 2026-01-05 to 2026-01-07"),
        (["--output", "days.csv"], 1, "would overwrite the record"),
        (["--output", "nowhere/page.html"], 1, "nowhere/page.html: No such file"),
        (["--output", "/dev/full"], 1, "No space left"),
    ],
)
def test_mistakes_are_named_and_lose_nothing(days, args, status, words):
    before = days.read_bytes()
    assert words in vitalsctl("report", days, *args, status=status, cwd=days.parent).stderr
    assert days.read_bytes() == before


def test_a_bad_record_leaves_the_last_page(days):
    page = days.with_suffix(".html")
    page.write_text("the last one")
    vitalsctl("report", days.with_name("absent.csv"), "--output", page, status=1)
    assert page.read_text() == "the last one"
