"""The days that the daemon works out, and the `rhythm` and `history` topics."""

import json
import signal
from datetime import datetime

import pytest
from backlog import execute, replay, script
from days import paper_row, write_days
from programs import vitalsctl, wait_until

PAPER_IO = pytest.approx(100 * 336 / 360, abs=0.01)
DATES = ["2026-01-05", "2026-01-06", "2026-01-07"]


def unix(text):
    return datetime.fromisoformat(text).timestamp()


def import_days(daemon, as_simulated=True, env=None, **options):
    path = write_days(daemon.directory / "days.csv", offsets=True, **options)
    vitalsctl(
        "import", path, "--config", daemon.config, "--set", f"store.path={daemon.database}", env=env
    )
    if as_simulated:
        execute(
            daemon,
            "UPDATE runs SET origin = 'simulation';"
            "UPDATE sent SET last_id = (SELECT max(id) FROM minutes) WHERE name = 'minutes'",
        )


def days(daemon):
    return daemon.query("SELECT * FROM days ORDER BY date")


def dates(daemon):
    return [day["date"] for day in days(daemon)]


def test_missed_days_are_worked_out_at_start_and_the_next_when_it_ends(daemon, broker):
    import_days(daemon, row=lambda time: {**paper_row(time), "pulse": 60, "spo2": 95})
    daemon.simulate(2, "--start", "2026-01-08T11:59:00Z")
    assert dates(daemon) == DATES[:2]
    heard = broker.subscribe()
    daemon.start("--simulate", "--speed", 5, "--start", "2026-01-08T11:59:50Z", broker=broker)
    rhythm = heard.wait_for("rhythm", lambda rhythm: rhythm["day"]["date"] == DATES[2])
    assert [day["io"] for day in days(daemon)] == 3 * [PAPER_IO]
    assert (rhythm["io"], rhythm["day"]["io"]) == (PAPER_IO, PAPER_IO)
    assert rhythm["night"]["night_start"] == "2026-01-07T23:00:00+00:00"
    assert (rhythm["night"]["spo2_mean"], rhythm["night"]["resting_pulse"]) == (95, 60)
    nights = daemon.query("SELECT night_end - night_start AS s FROM nights")
    assert nights == 3 * [{"s": 8 * 3600}]
    trend = [{"date": date, "io": PAPER_IO} for date in DATES]
    heard.wait_for("history", lambda history: history["days"] == trend)
    assert {(m.qos, m.retain) for m in heard.on("rhythm") + heard.on("history")} == {(1, True)}
    low = heard.wait_for("alarms", lambda alarms: alarms["active"])["active"]
    assert [alarm["kind"] for alarm in low] == ["rhythm_low"]


def test_stored_days_are_those_of_the_rhythm_command_across_a_clock_change(daemon):
    zone = {"TZ": "Europe/Paris"}
    import_days(daemon, start="2026-03-18T12:00", days=16, zone="Europe/Paris", env=zone)
    told = json.loads(vitalsctl("rhythm", daemon.database, "--format", "json", env=zone).stdout)
    daemon.simulate(1, "--start", "2026-06-01T00:00:00Z", env=zone)
    keys = ["date", "hours", "io", "io_patent", "io_72h", "rest_minutes", "night_rest_minutes"]
    stored = [[day[key] for key in keys] for day in days(daemon)]
    assert stored == [[day[key] for key in keys] for day in told["days"]]
    assert len(stored) == 16 and 23 in [day[1] for day in stored]


def test_rows_imported_later_get_their_days_in_a_daemon_with_real_sensors(daemon):
    import_days(daemon, as_simulated=False)
    running = daemon.start()
    running.wait_for_log("no sensor")
    wait_until(lambda: dates(daemon) == DATES)
    import_days(daemon, as_simulated=False, start="2025-12-01T12:00", days=1)
    running.stop()
    daemon.start()
    wait_until(lambda: dates(daemon) == ["2025-12-01", *DATES])


def test_an_old_index_is_not_told_as_the_present_one(daemon, broker):
    import_days(daemon)
    heard = broker.subscribe()
    daemon.simulate(2, "--start", "2026-01-12T13:00:00Z", broker=broker)
    heard.wait_for("status", lambda status: status == "offline")
    rhythm = heard.payloads("rhythm")[-1]
    assert [rhythm[key] for key in ("io", "day", "night")] == [None, None, None]
    assert rhythm["io_reason"] == "too_little_data"
    told = [day["io"] for day in heard.payloads("history")[-1]["days"]]
    assert told == 3 * [PAPER_IO] + 4 * [None]


def test_doubtful_rows_make_no_night_until_they_are_redated(daemon, system):
    import_days(daemon)
    with open("/proc/sys/kernel/random/boot_id") as boot, open("/proc/uptime") as uptime:
        boot_id, up_s = boot.read().strip(), float(uptime.read().split()[0])
    end_s = unix("2026-01-08T12:00:00Z")
    execute(
        daemon,
        f"""UPDATE runs SET boot = '{boot_id}';
            UPDATE minutes SET time_doubtful = 1, uptime = time - {end_s} + {round(up_s)}""",
    )
    daemon.simulate(1, "--start", "2026-01-09T00:00:00Z")
    assert not days(daemon)
    system.set_clock(unix("2030-01-08T12:00:10Z"))
    running = daemon.start("--simulate", env=system.env)
    running.wait_for_log("reading the")
    assert not days(daemon)
    system.is_synchronised = True
    moved = [date.replace("2026", "2030") for date in DATES]
    wait_until(lambda: dates(daemon)[-3:] == moved)
    assert len(daemon.query("SELECT * FROM nights")) == 3
    assert not [date for date in dates(daemon) if date < "2030"]


def test_days_follow_rows_whose_trusted_clock_proves_wrong(daemon, system):
    system.set_clock(unix("2026-01-08T12:00:10Z"))
    system.is_synchronised = True
    settings = script(daemon, "0 thermometer.fault unplugged")
    running = daemon.start("--simulate", env=system.env, settings=settings)
    running.wait_for_log("no answer")
    wait_until(lambda: daemon.query("SELECT * FROM events"))
    execute(
        daemon,
        """WITH RECURSIVE n(ago) AS (SELECT 3600 UNION ALL SELECT ago + 60 FROM n LIMIT 600)
           INSERT INTO minutes (run, time, uptime, seconds, pulse)
           SELECT run, (time - ago) / 60 * 60, uptime - ago, 60, 60 FROM n, events WHERE id = 1""",
    )
    running.process.send_signal(signal.SIGHUP)
    wait_until(lambda: dates(daemon) == ["2026-01-07"])
    system.clock_offset_s += 30 * 86400
    wait_until(lambda: dates(daemon) == ["2026-02-06"])


def test_a_replay_ends_with_its_night(daemon, broker):
    heard = broker.subscribe()
    replay(daemon, 35 * 60, broker=broker)
    heard.wait_for("status", lambda status: status == "offline")
    rhythm = heard.payloads("rhythm")[-1]
    assert rhythm["time"] == "2040-01-01T00:35:00+00:00" and rhythm["day"] is None
    assert rhythm["night"]["resting_pulse"] == pytest.approx(72, abs=1)


def test_history_has_five_minute_means_and_is_there_at_once_after_a_start(daemon, broker):
    settings = script(daemon, "0 pulse 60", "300 pulse 90")
    daemon.simulate(600, "--start", "2026-01-05T10:00:00Z", settings=settings)
    heard = broker.subscribe()
    daemon.start("--simulate", "--speed", 1, "--start", "2026-01-05T10:20:00Z", broker=broker)
    history = heard.wait_for("history")
    assert (history["start"], history["step_s"]) == ("2026-01-04T10:20:00+00:00", 300)
    means = [pytest.approx(60, abs=1), pytest.approx(90, abs=1)]
    assert history["pulse"] == 284 * [None] + means + 2 * [None]
