"""The ward page in Chromium, on real daemons and a Mosquitto that serves it."""

import signal
import subprocess

import pytest
from browser import Browser, WardBroker
from programs import wait_until

HOSTILE_NAME = "<img src=x onerror=alert(1)>"
FALL = "15 fallen yes\n"
VITALS = ["pulse", "spo2", "breathing", "temp"]
COUNT_BEEPS = """
window.beeps = [];
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (when) {
    beeps.push(this.frequency.value);
    start.call(this, when);
};
"""
URGENT_HZ, WARNING_HZ = 880, 660
JUNK = [None, True, -1e300, "constructor", HOSTILE_NAME, "+275760-09-13", [None, [], {}], {"": 1}]


@pytest.fixture(scope="module")
def chromium():
    with Browser() as running:
        yield running


@pytest.fixture
def page(chromium):
    chromium.resize(1280, 900)
    yield chromium
    errors = chromium.errors()  # also a breach of the Content-Security-Policy
    chromium.driver.get("about:blank")
    assert errors == []


@pytest.fixture
def broker(tmp_path):
    with WardBroker(tmp_path) as running:
        yield running


@pytest.fixture
def bed(daemon, broker, tmp_path):
    """Starts a simulated gateway. A fall is its only alarm, however long a test takes."""

    def start(gateway, *args, script="", settings=None):
        path = tmp_path / f"{gateway}.script"
        path.write_text(script)
        chosen = {
            "gateway.id": gateway,
            "store.path": tmp_path / f"{gateway}.db",
            "simulation.script": path,
            "mqtt.keepalive": 600,  # no will tells of a frozen daemon
            "alarm.still_down.enabled": "no",
            "alarm.not_worn.enabled": "no",
            "alarm.no_reading.enabled": "no",
            **(settings or {}),
        }
        return daemon.start("--simulate", "--speed", 4, *args, settings=chosen, broker=broker)

    return start


def is_live(card):
    return card["presence"] == "live" and card["pulse"] is not None


def is_offline(card):
    return card["presence"] == "offline"


def has_fallen(card):
    return card["alarms"] == ["fall"]


def has_no_numbers(card):
    return [card[key] for key in VITALS] == [None] * len(VITALS)


def wait_for_order(page, *gateways):
    wait_until(lambda: tuple(page.cards()) == gateways, f"the order {gateways}")


def wait_for_beep(page, hz):
    page.run("beeps.length = 0")
    wait_until(lambda: hz in page.run("return beeps"), f"a beep of {hz} Hz")


def test_values_change_a_fall_is_acknowledged_and_a_killed_daemon_goes_stale(page, broker, bed):
    commands = broker.subscribe("vitalsd/+/set/#", "vitalsd/+/alarms")
    page.open(broker.url)
    page.wait_for_text("No gateway has reported")
    swings = "".join(f"{30 * turn} pulse {(60, 100)[turn % 2]}\n" for turn in range(100))
    first = bed("a", script=swings, settings={"gateway.name": HOSTILE_NAME})
    bed("b", script=FALL, settings={"gateway.name": "Room 2"})

    page.wait_for_card("a", lambda card: is_live(card) and abs(card["pulse"] - 60) <= 2)
    card = page.wait_for_card(
        "a", lambda card: is_live(card) and card["pulse"] > 95 and card["spo2"]
    )
    assert card["name"] == HOSTILE_NAME
    assert "Simulated" in card["text"] and "uncalibrated" in card["text"]

    page.wait_for_card("b", has_fallen)
    wait_for_order(page, "b", "a")
    page.wait_for_text("Room 2: Fall", "#bar")
    page.press("[data-id=b] .alarm button")
    page.wait_for_card("b", lambda card: card["alarms"] == [])
    raised = commands.wait_for("b/alarms", lambda alarms: alarms["active"])["active"][0]
    assert commands.wait_for("b/set/acknowledge") == raised["id"]
    assert not commands.on("b/set/acknowledge")[0].retain
    page.press("[data-id=b] a")
    page.wait_for_text("Alarm acknowledged", "#events")
    page.press("#back")

    first.kill()
    assert has_no_numbers(page.wait_for_card("a", is_offline))
    page.wait_for_text(f"{HOSTILE_NAME}: offline", "#bar")
    page.wait_for_card("b", is_live)
    assert page.run("return document.images.length") == 0
    loaded = page.run("return performance.getEntriesByType('resource').map(({name}) => name)")
    assert loaded and all(url.startswith(broker.url) for url in loaded)


def test_a_silent_gateway_sounds_and_keeps_its_alarms(page, broker, bed):
    page.open(broker.url)
    page.run(COUNT_BEEPS)
    # Its clock is decades ahead, so by its own dates it would never look old.
    frozen = bed("a", "--start", "2071-01-01T00:00:00Z", script=FALL)
    page.wait_for_card("a", lambda card: has_fallen(card) and card["presence"] == "live")
    assert "Sound is off" in page.text("#bar") and page.run("return beeps") == []
    page.press("#sound")
    wait_for_beep(page, URGENT_HZ)

    frozen.process.send_signal(signal.SIGSTOP)
    page.press(".alarm button")
    page.wait_for_text("No effect", ".alarm")
    card = page.wait_for_card("a", is_offline)
    assert has_no_numbers(card) and has_fallen(card)

    page.open(broker.url)  # now it is known only from retained messages
    card = page.wait_for_card("a", lambda card: is_offline(card) and has_fallen(card))
    assert "last known" in card["text"] and "Simulated" in card["text"]
    page.press(".silence button")
    page.wait_for_text("0 of 1 bed live", "#bar")

    broker.subscribe("none").publish("vitalsd/a/status", "", retain=True)
    wait_for_order(page)


def test_a_sleep_a_lost_gateway_and_a_frozen_broker_leave_no_numbers(page, broker, bed):
    page.open(broker.url)
    page.run(COUNT_BEEPS)
    page.press("#sound")
    running = bed("a", script="0 finger no\n")
    page.wait_for_text("SpO₂: the sensor is off the skin. Put it back on.", ".card")

    # In a phone's sleep only the wall clock goes on. Nothing can arrive within one script.
    after_ten_seconds_asleep = page.run(
        """
        const wall = Date.now;
        Date.now = () => wall() + 10000;
        document.dispatchEvent(new Event("visibilitychange"));
        return [...document.querySelectorAll(".card .number")].map((n) => n.textContent);
        """
    )
    assert after_ten_seconds_asleep == ["–"] * len(VITALS)
    page.wait_for_card("a", lambda card: card["temp"])

    broker.process.send_signal(signal.SIGSTOP)
    page.wait_for_text("No connection", "#bar")
    assert has_no_numbers(page.cards()["a"])
    wait_for_beep(page, URGENT_HZ)
    broker.process.send_signal(signal.SIGCONT)
    page.wait_for_text("1 bed live · no alarms", "#bar")

    running.kill()
    wait_for_beep(page, WARNING_HZ)


def test_cards_hold_still_under_a_pointer(page, broker, bed):
    page.open(broker.url)
    bed("a")
    page.wait_for_card("a", is_live)
    # With the page's clocks stopped, the pointer has only just moved however slow the test is.
    page.run(
        """
        const [monotonic, wall] = [performance.now(), Date.now()];
        window.wallClock = Date.now;
        [performance.now, Date.now] = [() => monotonic, () => wall];
        dispatchEvent(new Event("hashchange"));
        document.querySelector(".card").dispatchEvent(new Event("pointermove", {bubbles: true}));
        new MutationObserver(() => {
            window.cameDisarmed ??= document.querySelector(".alarm button")?.disabled;
        }).observe(document.body, {childList: true, subtree: true});
        """
    )
    bed("b", script=FALL)
    page.wait_for_card("b", has_fallen)
    assert list(page.cards()) == ["a", "b"]
    assert "b: Fall" in page.text("#bar")
    assert page.run("return cameDisarmed") is True
    page.run("delete performance.now; Date.now = wallClock")
    wait_for_order(page, "b", "a")


def test_the_detail_view_has_its_charts_at_once_and_fits_a_phone(page, broker, bed, daemon):
    hour_with_a_gap = daemon.directory / "gap.script"
    hour_with_a_gap.write_text("0 spo2 93\n1200 finger no\n2400 finger yes\n")
    same = {"gateway.id": "a", "store.path": daemon.directory / "a.db"}
    script = {"simulation.script": hour_with_a_gap}
    daemon.simulate(3600, "--start", "2031-03-01T09:00:00Z", settings={**same, **script})
    heard = broker.subscribe("vitalsd/a/history")
    bed("a", "--start", "2031-03-01T10:00:00Z", settings={"simulation.spo2": 93})
    heard.wait_for("history", lambda history: any(history["spo2"]))

    page.resize(320, 640)
    page.open(broker.url)
    page.press("[data-id=a] a")
    page.wait_for_text("93 %", "#day")
    # Painted columns of the SpO2 chart's line: two runs, with the gap between them.
    count_runs = """
        const canvas = document.querySelectorAll("#day .chart")[1].querySelector("canvas");
        if (!canvas) return 0;
        const {width, height} = canvas;
        const {data} = canvas.getContext("2d").getImageData(0, 0, width, height);
        const painted = new Set();
        for (let at = 0; at < data.length; at += 4)
            if (data[at + 3] > 128 && data[at + 1] - data[at] > 60) painted.add(at / 4 % width);
        return [...painted].filter((x) => !painted.has(x - 1)).length;
    """
    page.resize(700, 640)
    wait_until(lambda: page.run(count_runs) == 2, "a line with one gap")
    page.resize(320, 640)
    overflow = "const e = document.documentElement; return e.scrollWidth - e.clientWidth"
    wait_until(lambda: page.run(overflow) == 0, "the page to fit")

    page.wait_for_text("Pulse sensor\nWorking", "#health")
    page.wait_for_text("No I<O for the last 72 hours", "#io")
    page.press("#activities [value=walk]")
    page.wait_for_text("Walk", "#activities [aria-pressed=true]")
    page.press("#back")
    page.wait_for_text("Beds", "#board")


def test_a_login_and_a_refused_command(page, broker, bed, tmp_path):
    passwords, rules = tmp_path / "passwords", tmp_path / "acl"
    passwords.write_text("a:gateway\nvisitor:looks\nnurse:cares\n")
    passwords.chmod(0o600)
    subprocess.run(["mosquitto_passwd", "-U", passwords], check=True)
    rules.write_text(
        "user a\ntopic readwrite #\nuser visitor\ntopic read vitalsd/#\n"
        "user nurse\ntopic read vitalsd/#\ntopic write vitalsd/+/set/#\n"
    )
    broker.stop()
    broker.extra_config = f"allow_anonymous false\npassword_file {passwords}\nacl_file {rules}"
    broker.start()
    secret = tmp_path / "secret"
    secret.write_text("gateway\n")
    secret.chmod(0o600)
    bed("a", script=FALL, settings={"mqtt.user": "a", "mqtt.password_file": secret})

    page.open(broker.url)
    page.sign_in("visitor", "guesses")
    page.wait_for_text("not accepted", "#login")
    page.sign_in("visitor", "looks")
    page.press(".alarm button")
    page.wait_for_text("Refused", ".alarm")
    assert has_fallen(page.cards()["a"])

    page.press("#sign-out")
    page.sign_in("nurse", "cares")
    page.wait_for_card("a", has_fallen)
    page.driver.refresh()
    page.press(".alarm button")
    page.wait_for_card("a", lambda card: card["alarms"] == [])


def spoilt(payload, junk):
    """The payload with each of its plain values replaced."""
    if isinstance(payload, dict):
        return {key: spoilt(value, junk) for key, value in payload.items()}
    if isinstance(payload, list):
        return [spoilt(value, junk) for value in payload]
    return junk


def test_malformed_payloads_break_nothing_and_clear_no_alarm(page, broker, bed):
    heard = broker.subscribe()
    bed("a", script=FALL)
    real = {topic: heard.wait_for(topic) for topic in ["state", "health", "history", "rhythm"]}
    real["alarms"] = heard.wait_for("alarms", lambda alarms: alarms["active"])
    real["event"] = heard.wait_for("event")
    heard.publish("vitalsd/__proto__/status", "online", retain=True)
    heard.publish("vitalsd/__proto__/state", real["state"], retain=True)
    heard.publish("vitalsd/__proto__/alarms", real["alarms"], retain=True)
    page.open(f"{broker.url}#__proto__")
    assert has_no_numbers(page.wait_for_card("__proto__", has_fallen))  # retained is not live

    for raw in [b"{", b"\xff\xfe", b"null", b"[]", b"{}", b'{"pulse":NaN}', b"[" * 300_000]:
        for topic in real:
            heard.publish(f"vitalsd/__proto__/{topic}", raw)
    page.wait_for_text("alarms cannot be read", "#detail")
    card = page.cards()["__proto__"]
    assert has_fallen(card) and has_no_numbers(card)

    for turn, junk in enumerate(JUNK):
        kept = {key: real["history"][key] for key in ["start", "step_s"]}
        payloads = {topic: spoilt(payload, junk) for topic, payload in real.items()}
        payloads["history"].update(kept if turn % 2 else {})
        for topic, payload in payloads.items():
            heard.publish(f"vitalsd/__proto__/{topic}", payload)
        named = {**payloads["health"], "name": f"n{turn}"}
        heard.publish("vitalsd/__proto__/health", named, retain=True)
        page.wait_for_text(f"n{turn}", "#detail .name")
        card = page.cards()["__proto__"]
        assert len(card["alarms"]) == 1 and has_no_numbers(card)
    assert page.run("return document.images.length") == 0
    page.press("#back")
    page.wait_for_card("a", lambda card: card["temp"])
