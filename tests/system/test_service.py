"""The daemon as a service: systemd's protocol, reloading, and `vitalsctl status`."""

import csv
import io
import json
import signal
import socket

from backlog import START, START_UNIX, replay, script
from broker import Broker
from programs import Daemons, vitalsctl, wait_until


def status(daemon, *args, **options):
    return vitalsctl("status", "--set", f"store.path={daemon.database}", *args, **options).stdout


def report(daemon, **options):
    return json.loads(status(daemon, "--format", "json", **options))


def reload(daemon, running, systemd, text):
    readies = systemd.lines.count("READY=1")
    daemon.config.write_text(text)
    running.process.send_signal(signal.SIGHUP)
    wait_until(lambda: systemd.lines.count("READY=1") > readies, "the reload")


def start_ready(daemon, systemd, *args, **options):
    running = daemon.start(*args, env=systemd.env, **options)
    wait_until(lambda: "READY=1" in systemd.lines, "readiness")
    return running


def test_with_nothing_fitted_it_is_ready_and_says_what_is_missing(daemon, systemd):
    running = start_ready(daemon, systemd)
    assert "no sensors" in systemd.status and "no broker" in systemd.status
    wait_until(lambda: systemd.feeds > 2)
    running.stop()
    wait_until(lambda: "STOPPING=1" in systemd.lines)


def test_the_status_line_names_a_faulty_sensor_and_an_absent_broker(daemon, systemd):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        settings = script(daemon, "0 optical.fault unplugged")
        settings["mqtt.port"] = closed.getsockname()[1]
        start_ready(daemon, systemd, "--simulate", settings=settings)
        wait_until(lambda: "sensor fault: optical;" in systemd.status)
        wait_until(lambda: "cannot connect to the broker" in systemd.status)


def test_the_watchdog_starves_while_the_store_is_stuck(daemon, systemd, system):
    running = daemon.start("--simulate", "--speed", 60, env={**systemd.env, **system.env})
    wait_until(lambda: systemd.feeds)
    system.disk_hangs = True
    running.wait_for_log("the store thread makes no progress")
    wait_until(lambda: "stalled" in systemd.status)
    feeds = systemd.feeds
    stale = report(daemon, status=1)
    wait_until(lambda: report(daemon, status=1)["health"]["time"] > stale["health"]["time"])
    assert stale["daemon"] == "stale" and systemd.feeds == feeds
    system.disk_hangs = False
    wait_until(lambda: systemd.feeds > feeds)


def test_a_reload_changes_sensors_and_broker_and_loses_no_minute(daemon, systemd, broker, tmp_path):
    daemon.config.write_text("[thermometer]\n")
    running = start_ready(daemon, systemd, "--simulate", "--speed", 40, "--start", START)
    wait_until(lambda: daemon.query("SELECT id FROM minutes"))
    heard = broker.subscribe()
    fitted = "[thermometer]\n[optical]\n[simulation]\npulse = 100\n"
    reload(daemon, running, systemd, f"{fitted}[mqtt]\nport = {broker.port}\n")
    heard.wait_for("state", lambda state: state["pulse"] and abs(state["pulse"] - 100) < 2)
    with Broker(tmp_path) as other:
        heard_there = other.subscribe()
        reload(daemon, running, systemd, f"{fitted}[mqtt]\nport = {other.port}\n")
        heard.wait_for("status", lambda status: status == "offline")
        heard_there.wait_for("minute")
        running.stop()
        heard_there.wait_for("status", lambda status: status == "offline")
    rows = daemon.query("SELECT id, time, seconds FROM minutes ORDER BY id")
    assert [row["time"] - START_UNIX for row in rows] == list(range(0, 60 * len(rows), 60))
    assert all(row["seconds"] >= 58 for row in rows[:-1])
    sent = heard.payloads("minute") + heard_there.payloads("minute")
    assert {minute["id"] for minute in sent} == {row["id"] for row in rows}


def test_a_reload_changes_a_threshold(daemon, systemd, broker):
    heard = broker.subscribe()
    running = start_ready(daemon, systemd, "--simulate", "--speed", 20, broker=broker)
    heard.wait_for("state", lambda state: state["spo2"])
    reload(daemon, running, systemd, "[optical]\nswap_leds = yes\n")
    heard.wait_for("state", lambda state: state["spo2_reason"] == "swapped_leds")
    assert heard.payloads("status") == ["online"]


def test_a_bad_file_keeps_the_old_settings(daemon, systemd):
    running = start_ready(daemon, systemd, "--simulate")
    for text, complaint in (
        ("[gateway]\nname = new\n[optical]\nadress = 1\n", f"{daemon.config}:4: "),
        ("[gateway]\nname = new\n[mqtt]\nca_file = /absent\n", "/absent: No such file"),
    ):
        reload(daemon, running, systemd, text)
        assert "keeping the old settings" in systemd.status and complaint in systemd.status
        assert wait_until(lambda: report(daemon)["health"])["name"] == "bed"
    reload(daemon, running, systemd, "[gateway]\nname = new\n")
    assert "keeping" not in systemd.status and report(daemon)["health"]["name"] == "new"


def test_another_database_needs_a_restart(daemon, systemd):
    daemon.config.write_text(f"[store]\npath = {daemon.database}\n")
    running = start_ready(daemon, systemd, "--simulate", settings={"store.path": None})
    reload(daemon, running, systemd, f"[store]\npath = {daemon.database}.new\n")
    assert "store.path needs a restart" in systemd.status


def test_status_shows_sensors_values_backlog_and_clock_with_no_broker(daemon, systemd):
    settings = script(daemon, "0 magnetometer.fault unplugged")
    start_ready(daemon, systemd, "--simulate", "--speed", 60, "--start", START, settings=settings)
    wait_until(lambda: report(daemon)["database"]["minutes"])
    now = report(daemon)
    assert abs(now["state"]["pulse"] - 72) < 2 and now["health"]["backlog"] >= 2
    assert (now["health"]["clock"]["condition"], now["broker"]["condition"]) == ("given", "none")
    cells = dict(csv.reader(io.StringIO(status(daemon, "--format", "csv"))))
    assert cells["health.sensors.magnetometer.condition"] == "fault"
    assert abs(float(cells["state.pulse"]) - 72) < 2
    text = status(daemon)
    assert "running" in text and " bpm" in text and "fault: lis3mdl at 0x1c" in text


def test_status_tells_daemons_apart_however_the_path_is_spelt(daemon, systemd, tmp_path):
    running = start_ready(daemon, systemd, "--simulate")
    (tmp_path / "other").mkdir()
    other = Daemons(tmp_path / "other")
    assert "No such file" in report(other, status=1)["database"]["detail"]
    other.database = "../vitals.db"
    assert report(other, cwd=other.directory)["pid"] == running.process.pid


def test_status_of_a_frozen_or_dead_daemon_shows_no_live_value(daemon, systemd):
    replay(daemon, 150)
    running = start_ready(daemon, systemd, "--simulate")
    running.process.send_signal(signal.SIGSTOP)
    frozen = report(daemon, status=1)
    running.kill()
    dead = report(daemon, status=1)
    assert (frozen["daemon"], dead["daemon"]) == ("stale", "stopped")
    assert frozen["state"] is None and dead["state"] is None
    assert (dead["database"]["minutes"], dead["database"]["backlog"]) == (3, 3)
    assert "NOT RUNNING" in status(daemon, status=1)
