"""A private Mosquitto on loopback, and a client that records what it hears."""

import getpass
import json
import os
import shutil
import socket
import subprocess
import threading
import time
from pathlib import Path
from typing import NamedTuple

import paho.mqtt.client as mqtt

HOST = "127.0.0.1"
PATIENCE_S = 60


def free_port():
    with socket.socket() as probe:
        probe.bind((HOST, 0))
        return probe.getsockname()[1]


def parse_payload(raw):
    """A JSON object or list, read strictly; anything else stays text."""

    def refuse(constant):
        raise ValueError(f"{constant} is not JSON: {raw!r}")

    text = raw.decode()
    return json.loads(text, parse_constant=refuse) if text.startswith(("{", "[")) else text


class Message(NamedTuple):
    topic: str
    raw: bytes
    qos: int
    retain: bool  # as published
    properties: dict  # the MQTT 5 user properties

    @property
    def payload(self):
        return parse_payload(self.raw)


class Subscriber:
    """Subscribed once constructed, and again whenever the broker comes back."""

    def __init__(self, port, topics, login=None):
        self.messages = []
        self.published_topics = set()
        self._changed = threading.Condition()
        self._subscribed = threading.Event()
        version = [mqtt.CallbackAPIVersion.VERSION2] if hasattr(mqtt, "CallbackAPIVersion") else []
        self._client = mqtt.Client(*version, protocol=mqtt.MQTTv5)
        options = mqtt.SubscribeOptions(qos=1, retainAsPublished=True)
        self._client.on_connect = lambda client, *_: client.subscribe(
            [(t, options) for t in topics]
        )
        self._client.on_subscribe = lambda *_: self._subscribed.set()
        self._client.on_message = self._record
        self._client.reconnect_delay_set(1, 1)
        if login:
            self._client.username_pw_set(*login)
        self._client.connect(HOST, port)
        self._client.loop_start()
        assert self._subscribed.wait(PATIENCE_S), f"could not subscribe to {topics}"

    def _record(self, _client, _userdata, message):
        properties = dict(getattr(message.properties, "UserProperty", []))
        with self._changed:
            self.messages.append(
                Message(
                    message.topic, message.payload, message.qos, bool(message.retain), properties
                )
            )
            self._changed.notify_all()

    def on(self, topic_suffix):
        """The messages so far whose topic ends in these whole levels."""
        return [m for m in list(self.messages) if _ends_in(m.topic, topic_suffix)]

    def payloads(self, topic_suffix):
        return [message.payload for message in self.on(topic_suffix)]

    def wait_for(self, topic_suffix, predicate=lambda payload: True, timeout=PATIENCE_S):
        """The first payload, past or future, that satisfies the predicate."""
        deadline = time.monotonic() + timeout
        seen = 0
        while True:
            with self._changed:
                if not self._changed.wait_for(
                    lambda seen=seen: len(self.messages) > seen, deadline - time.monotonic()
                ):
                    break
                fresh = self.messages[seen:]
            seen += len(fresh)
            for message in fresh:
                if _ends_in(message.topic, topic_suffix) and predicate(message.payload):
                    return message.payload
            if time.monotonic() > deadline:
                break
        last = self.payloads(topic_suffix)[-3:]
        raise AssertionError(f"no such message on {topic_suffix} in {timeout} s; the last: {last}")

    def publish(self, topic, payload, qos=1, retain=False):
        """Returns once the broker has it. A dict or a list goes as JSON."""
        if isinstance(payload, (dict, list)):
            payload = json.dumps(payload)
        self.published_topics.add(topic)
        self._client.publish(topic, payload, qos, retain).wait_for_publish(PATIENCE_S)

    def close(self):
        self._client.disconnect()
        self._client.loop_stop()


def _ends_in(topic, suffix):
    return f"/{topic}".endswith(f"/{suffix.lstrip('/')}")


class Broker:
    """`extra_config` follows the listener's lines, and is read anew at each start."""

    def __init__(self, directory, extra_config=""):
        self.directory = Path(directory)
        self.extra_config = extra_config
        self.port = free_port()
        self.process = None
        self.log_path = self.directory / f"mosquitto-{self.port}.log"
        self._port_is_known = False
        self._subscribers = []

    def start(self):
        """Returns once it listens. A restart keeps the port."""
        self.directory.mkdir(parents=True, exist_ok=True)
        for _ in range(5):
            if self._launch():
                self._port_is_known = True
                return self
            if self._port_is_known:
                time.sleep(0.5)
            else:
                self.port = free_port()  # another test took it first
        raise AssertionError(f"Mosquitto did not start:\n{self.log_path.read_text()}")

    def _launch(self):
        config = self.log_path.with_suffix(".conf")
        anonymous = "" if "allow_anonymous" in self.extra_config else "allow_anonymous true\n"
        # A change of user would also cancel the signal on the parent's death.
        config.write_text(
            f"user {getpass.getuser()}\nmax_queued_messages 100000\n"
            f"listener {self.port} {HOST}\n{anonymous}{self.extra_config}\n"
        )
        program = shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin")
        with self.log_path.open("w") as log:
            self.process = subprocess.Popen(
                ["setpriv", "--pdeathsig", "KILL", program, "-c", config], stdout=log, stderr=log
            )
        deadline = time.monotonic() + PATIENCE_S
        while self.process.poll() is None and time.monotonic() < deadline:
            if " running" in self.log_path.read_text():
                return True
            time.sleep(0.01)
        self.stop()
        return False

    def stop(self):
        """Subscribers stay, and come back by themselves after start()."""
        if self.process:
            self.process.kill()
            self.process.wait()
            self.process = None

    def subscribe(self, *topics, login=None, port=None):
        """`login` is (user, password); `port` picks a listener from `extra_config`."""
        self._subscribers.append(Subscriber(port or self.port, topics or ["vitalsd/#"], login))
        return self._subscribers[-1]

    def heard_from_others(self):
        """What the subscribers heard, but for topics on which one of them published."""
        own = {topic for subscriber in self._subscribers for topic in subscriber.published_topics}
        return [m for each in self._subscribers for m in each.messages if m.topic not in own]

    def __enter__(self):
        return self if self.process else self.start()

    def __exit__(self, *_):
        for subscriber in self._subscribers:
            subscriber.close()
        self.stop()
