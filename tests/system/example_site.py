"""A broker set up by the commands of docs/many-beds.md, from the files of examples/mosquitto.

Only paths, names and ports are replaced, and what needs root or systemd.
"""

import getpass
import re
import shutil
import signal
import socket
import subprocess

from broker import HOST, PATIENCE_S, Broker, free_port
from browser import PAGE
from programs import ROOT, TIMEOUT_S, Daemons, wait_until

GUIDE = (ROOT / "docs/many-beds.md").read_text()
WITHOUT_ROOT = 'sudo() { "$@"; }; systemctl() { :; }\n'


def block_with(words):
    (block,) = [b for b in re.findall(r"^```\w+\n(.*?)^```", GUIDE, re.M | re.S) if words in b]
    return block


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


class Site(Broker):
    """`central` is the Site that this one has a bridge to, and that shares its authority."""

    def __init__(self, directory, central=None):
        super().__init__(directory)
        self.web_port = free_port()
        self.https_port = free_port()
        self.plain_port = free_port()
        self.tunnel = None
        self.central = central
        self.gateways = []
        self.etc = self.directory / "etc"
        (self.etc / "conf.d").mkdir(parents=True)
        self._copy_examples()
        if central:
            for name in ["ca.crt", "broker.crt", "broker.key", "ward-a.password"]:
                shutil.copy(central.directory / name, self.directory)
        else:
            self.follow("openssl req")
        self.follow("for user in", {"home-assistant": "home-assistant" + " ward-a" * (not central)})
        self.follow("$examples/ward.conf")
        if central:
            self.follow("CHANGE-ME")

    def _copy_examples(self):
        examples = self.directory / "examples/mosquitto"
        examples.mkdir(parents=True)
        for path in (ROOT / "examples/mosquitto").iterdir():
            (examples / path.name).write_text(self.localise(path.read_text()))

    def localise(self, text):
        for theirs, ours in {
            "/etc/mosquitto": self.etc,
            "/etc/vitalsd": self.directory,
            "/usr/share/doc/vitalsd": self.directory,
            "/usr/share/vitalsd-dashboard": PAGE,
            "listener 8883": f"listener {self.port} {HOST}",
            "listener 8080": f"listener {self.web_port}",
            "127.0.0.1:8080": f"{HOST}:{self.web_port}",
            "accept = 8443": f"accept = {HOST}:{self.https_port}",
            "setuid = stunnel4\nsetgid = stunnel4\n": "",
            "/etc/stunnel": self.etc,
            "-p 8883": f"-p {self.port}",
            "central.example.org:8883": f"{HOST}:{(self.central or self).port}",
            "DNS:ward.example.org": "DNS:localhost",
            "ward.example.org": HOST,
            "192.0.2.10": HOST,
            " -g mosquitto": "",
        }.items():
            text = text.replace(theirs, str(ours))
        return text

    def follow(self, words, changes=None):
        """Runs the guide's block that has these words, and returns what it prints."""
        script = self.localise(block_with(words))
        for old, new in (changes or {}).items():
            script = script.replace(old, new)
        command = ["bash", "-ec", WITHOUT_ROOT + script]
        done = subprocess.run(
            command, cwd=self.directory, capture_output=True, text=True, timeout=TIMEOUT_S
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    def start(self):
        """As Debian's mosquitto.conf does, with one more listener for the tests' own clients."""
        config = self.etc / "mosquitto.conf"
        config.write_text(
            f"user {getpass.getuser()}\npersistence true\npersistence_location {self.directory}/\n"
            f"include_dir {self.etc}/conf.d\nlistener {self.plain_port} {HOST}\n"
        )
        with self.log_path.open("w") as log:
            self.process = subprocess.Popen(
                ["setpriv", "--pdeathsig", "KILL", "/usr/sbin/mosquitto", "-c", config], stderr=log
            )
        wait_until(lambda: " running" in self.log or self.process.poll() is not None, "Mosquitto")
        assert self.process.poll() is None, self.log
        return self

    def start_tunnel(self):
        """Returns the page's address."""
        command = ["setpriv", "--pdeathsig", "KILL", "stunnel4", self.etc / "ward.conf"]
        self.tunnel = subprocess.Popen(command)
        wait_until(lambda: is_listening(self.https_port), "stunnel")
        return f"https://{HOST}:{self.https_port}/"

    @property
    def log(self):
        return self.log_path.read_text()

    def reload(self):
        self.process.send_signal(signal.SIGHUP)
        wait_until(lambda: "Reloading config" in self.log, "the reload")

    def shut_down(self):
        """Unlike stop(), it saves its sessions."""
        self.process.terminate()
        self.process.wait(TIMEOUT_S)

    def password(self, user):
        return (self.directory / f"{user}.password").read_text().strip()

    def log_in(self, user, *topics):
        login = user, self.password(user)
        return self.subscribe(*topics or ["#"], login=login, port=self.plain_port)

    def try_to_publish(self, topic, *login):
        """The broker's own answer, over TLS: Paho 1 does not pass it on. Empty if accepted."""
        address = ["-h", HOST, "-p", str(self.port), "--cafile", self.directory / "ca.crt"]
        command = ["mosquitto_pub", *address, *login, "-V", "5", "-q", "1", "-t", topic, "-m", "x"]
        return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE_S).stderr

    def may_write(self, user, topic):
        answer = self.try_to_publish(topic, "-u", user, "-P", self.password(user))
        assert not answer or "Publish 1 failed: Not authorized" in answer, answer
        return not answer

    def gateway(self, bed, script="", settings=None, speed=5):
        """A running daemon with the guide's settings."""
        home = self.directory / f"gateway-{len(self.gateways)}"
        home.mkdir()
        daemons = Daemons(home)
        self.gateways.append(daemons)
        daemons.config.write_text(self.localise(block_with("[gateway]")).replace("bed-4", bed))
        (home / "script").write_text(script)
        own = {"gateway.id": None, "mqtt.port": self.port, "simulation.script": home / "script"}
        arguments = "--simulate", "--speed", speed, "--start", "2026-03-01T08:00:00Z"
        return daemons.start(*arguments, settings={**own, **(settings or {})})

    def __exit__(self, *_):
        super().__exit__()
        if self.tunnel:
            self.tunnel.kill()
            self.tunnel.wait()
        for daemons in self.gateways:
            daemons.close()
