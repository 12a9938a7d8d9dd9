"""Running the built vitalsd and vitalsctl."""

import csv
import io
import os
import re
import signal
import sqlite3
import subprocess
import time
from contextlib import closing
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("VITALSD_BUILD", ROOT / "build/check"))
# Only a net for a hung test, so it is generous.
TIMEOUT_S = 120
SANITIZER_REPORT = re.compile(r"Sanitizer|runtime error:")
ENVIRONMENT = {**os.environ, "TZ": "UTC", "ASAN_OPTIONS": "verify_asan_link_order=0"}


def wait_until(condition, what="the condition", timeout=TIMEOUT_S):
    """Return the first true result of condition()."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.05)
    return result


def run_program(name, *args, status=0, env=None, **options):
    done = subprocess.run(
        [BUILD / name, *map(str, args)],
        capture_output=True,
        text=True,
        timeout=TIMEOUT_S,
        env={**ENVIRONMENT, **(env or {})},
        **options,
    )
    assert not SANITIZER_REPORT.search(done.stderr), done.stderr
    assert done.returncode == status, done.stderr
    return done


def vitalsctl(*args, **options):
    """Run it, and check its exit status (`status`, 0 by default)."""
    return run_program("vitalsctl", *args, **options)


def analyse(path, *args, site="finger"):
    """The rows of `vitalsctl analyse`, as dictionaries of text."""
    done = vitalsctl("analyse", path, "--site", site, "--format", "csv", *args)
    return list(csv.DictReader(io.StringIO(done.stdout)))


class Daemon:
    """One running vitalsd."""

    def __init__(self, command, log_path, env):
        self.log_path = log_path
        with log_path.open("w") as log:
            self.process = subprocess.Popen(
                ["setpriv", "--pdeathsig", "KILL", *map(str, command)],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env={**ENVIRONMENT, **env},
            )

    @property
    def log(self):
        return self.log_path.read_text(errors="replace")

    def wait_for_log(self, text):
        wait_until(lambda: text in self.log or self.process.poll() is not None, f"'{text}'")
        assert text in self.log

    def wait(self, status=0):
        assert self.process.wait(TIMEOUT_S) == status, self.log
        return self

    def stop(self):
        self.process.send_signal(signal.SIGTERM)
        return self.wait()

    def kill(self):
        self.process.kill()
        self.process.wait()


class Daemons:
    """Starts daemons that share a settings file and a database, and cleans up after them."""

    def __init__(self, directory):
        self.directory = directory
        self.database = directory / "vitals.db"
        self.config = directory / "vitalsd.conf"
        self.config.write_text("")
        self.started = []

    def start(self, *args, settings=None, broker=None, env=None, wrapper=()):
        """`settings` maps "section.key" to a value (None: unset). The gateway's id is "bed"."""
        chosen = {"gateway.id": "bed", "store.path": self.database}
        if broker:
            chosen.update({"mqtt.host": "127.0.0.1", "mqtt.port": broker.port})
        chosen.update(settings or {})
        command = [*wrapper, BUILD / "vitalsd", "--config", self.config, *args]
        for name, value in chosen.items():
            command += [] if value is None else ["--set", f"{name}={value}"]
        log_path = self.directory / f"vitalsd-{len(self.started)}.log"
        self.started.append(Daemon(command, log_path, env or {}))
        return self.started[-1]

    def run(self, *args, status=0, **options):
        return self.start(*args, **options).wait(status)

    def simulate(self, seconds, *args, **options):
        """Run simulated chips for that long, at full speed."""
        return self.run("--simulate", "--speed", "max", "--seconds", seconds, *args, **options)

    def query(self, sql, *parameters):
        """The rows as dictionaries."""
        address = f"file:{self.database}?mode=ro"
        with closing(sqlite3.connect(address, uri=True, timeout=TIMEOUT_S)) as database:
            database.row_factory = sqlite3.Row
            return [dict(row) for row in database.execute(sql, parameters)]

    def close(self):
        for daemon in self.started:
            daemon.kill()
        for daemon in self.started:
            assert not SANITIZER_REPORT.search(daemon.log), daemon.log
