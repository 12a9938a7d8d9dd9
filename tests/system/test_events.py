"""Events, from the sensing loop to the table and the topic."""

from backlog import START, START_UNIX, add_minutes, execute, replay, script, unix
from programs import wait_until

UNPLUG = ("5 optical.fault unplugged", "15 optical.fault none")


def test_a_sensor_fault_and_its_end_are_stored_and_published_once(daemon, broker):
    heard = broker.subscribe()
    for run in (1, 2):
        daemon.simulate(30, "--start", START, broker=broker, settings=script(daemon, *UNPLUG))
        wait_until(lambda run=run: heard.payloads("status").count("offline") == run)
    rows = daemon.query("SELECT * FROM events ORDER BY id")
    assert [(row["kind"], row["subject"]) for row in rows] == 2 * [
        ("sensor_fault", "optical"),
        ("sensor_recovered", "optical"),
    ]
    assert "0x57" in rows[0]["detail"] and 5 < rows[0]["time"] - START_UNIX <= 10
    assert len({row["key"] for row in rows}) == 4
    for row in rows:
        del row["id"], row["run"]
    assert [{**event, "time": unix(event)} for event in heard.payloads("event")] == [
        {**row, "origin": "simulation"} for row in rows
    ]
    assert {(message.qos, message.retain) for message in heard.on("event")} == {(1, False)}


def test_a_flapping_chip_floods_nothing_and_is_not_called_well_until_it_is(daemon):
    flaps = [
        f"{start + delay} thermometer.fault {fault}"
        for start in range(10, 600, 20)
        for delay, fault in ((0, "unplugged"), (10, "none"))
    ]
    daemon.config.write_text("[thermometer]\n")
    log = daemon.simulate(1000, "--start", START, settings=script(daemon, *flaps)).log
    rows = daemon.query("SELECT kind, time FROM events ORDER BY id")
    assert [row["kind"] for row in rows] == 4 * ["sensor_fault", "sensor_recovered"]
    assert rows[-1]["time"] - START_UNIX > 890
    assert len(log.splitlines()) < 20


def test_an_event_does_not_wait_for_a_disk_that_hangs(daemon, broker, system):
    heard = broker.subscribe()
    replay(daemon, 5)
    system.disk_hangs = True
    running = daemon.start(
        "--simulate", "--speed", 20, broker=broker, env=system.env, settings=script(daemon, *UNPLUG)
    )
    heard.wait_for("event", lambda event: event["kind"] == "sensor_recovered")
    assert not daemon.query("SELECT * FROM events")
    system.disk_hangs = False
    running.stop()
    heard.wait_for("status", lambda status: status == "offline")
    stored = daemon.query("SELECT key FROM events ORDER BY id")
    assert [{"key": event["key"]} for event in heard.payloads("event")] == stored


def test_a_week_of_backlog_arrives_whole_and_a_new_event_overtakes_it(daemon, broker):
    minutes, events = 7 * 1440, 1500
    replay(daemon, 5)
    add_minutes(daemon, minutes - 1)
    execute(
        daemon,
        f"""INSERT INTO events (run, time, key, kind)
            SELECT 1, time, 'old-' || id, 'fall' FROM minutes LIMIT {events}""",
    )
    heard = broker.subscribe()
    settings = script(daemon, "1 optical.fault unplugged")
    daemon.start("--simulate", "--speed", 2, broker=broker, settings=settings)
    heard.wait_for("minute", lambda minute: minute["id"] == minutes, timeout=120)
    assert [m["id"] for m in heard.payloads("minute")][:minutes] == list(range(1, minutes + 1))
    keys = [event["key"] for event in heard.payloads("event")]
    assert [key for key in keys if "old" in key] == [f"old-{n + 1}" for n in range(events)]
    kinds = [event["kind"] for event in heard.payloads("event")]
    assert kinds.count("sensor_fault") == 1
    assert kinds.index("sensor_fault") < keys.index(f"old-{events}")


def test_imported_rows_are_real_but_no_backlog(daemon, broker):
    replay(daemon, 5)
    heard = broker.subscribe()
    running = daemon.start("--simulate", "--speed", 60, "--start", START, broker=broker)
    heard.wait_for("minute", lambda minute: minute["id"] == 2)
    execute(
        daemon,
        """BEGIN; INSERT INTO runs (id, origin) VALUES (9, 'import');
           INSERT INTO minutes (id, run, time, seconds) VALUES (1000, 9, 0, 60); COMMIT""",
    )
    heard.wait_for("minute", lambda minute: minute["id"] > 1000)
    assert "later run" not in running.stop().log
    assert "import" not in {minute["origin"] for minute in heard.payloads("minute")}
    assert "rows from real sensors" in replay(daemon, 5, status=1).log


def test_the_health_at_exit_is_of_the_last_second(daemon, broker):
    heard = broker.subscribe()
    daemon.simulate(19, broker=broker)
    heard.wait_for("status", lambda status: status == "offline")
    assert heard.payloads("health")[-1]["time"] >= heard.payloads("state")[-1]["time"]
