"""The ward page, served by a private Mosquitto and looked at through headless Chromium."""

import os
import shutil
from pathlib import Path

from broker import HOST, Broker, free_port
from programs import ROOT, TIMEOUT_S, wait_until
from selenium import webdriver
from selenium.common.exceptions import (
    ElementClickInterceptedException,
    ElementNotInteractableException,
    NoSuchElementException,
    StaleElementReferenceException,
)
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

PAGE = Path(os.environ.get("VITALSD_DASHBOARD", ROOT / "build/dashboard"))
CHROMIUM_FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--mute-audio",
    f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {HOST}",
]
# One script, so that all of it is from one drawing of the page.
READ_CARDS = """
const shown = (root, selector) =>
    [...root.querySelectorAll(selector)].filter((node) => node.checkVisibility());
return shown(document, ".card").map((card) => ({
    id: card.dataset.id,
    presence: card.dataset.presence,
    name: card.querySelector(".name").textContent,
    text: card.innerText,
    alarms: shown(card, ".alarm").map((alarm) => alarm.dataset.kind),
    ...Object.fromEntries(["pulse", "spo2", "breathing", "temp"].map((key) => {
        const number = parseFloat(card.querySelector(`.${key} .number`).textContent);
        return [key, Number.isNaN(number) ? null : number];
    })),
}));
"""


class WardBroker(Broker):
    """Also serves the page, and WebSockets, at `url`."""

    def _launch(self):
        assert (PAGE / "index.html").exists(), "the page is not built: run ./dev dashboard"
        if not self._port_is_known:
            self.web_port = free_port()
        own_config = self.extra_config
        self.extra_config += (
            f"\nlistener {self.web_port} {HOST}\nsocket_domain ipv4\n"
            f"protocol websockets\nhttp_dir {PAGE}\n"
        )
        try:
            return super()._launch()
        finally:
            self.extra_config = own_config

    @property
    def url(self):
        return f"http://{HOST}:{self.web_port}/"


def find_program(name):
    path = shutil.which(name)
    assert path, f"{name} is not on the PATH"
    return path


class Browser:
    """`driver` is Selenium's. Selectors are CSS."""

    def __init__(self, *flags):
        options = webdriver.ChromeOptions()
        options.binary_location = find_program("chromium")
        # Chromium does not start as root with its sandbox.
        for flag in [*CHROMIUM_FLAGS, *flags, *(["--no-sandbox"] if os.geteuid() == 0 else [])]:
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        service = Service(find_program("chromedriver"))
        self.driver = webdriver.Chrome(service=service, options=options)
        self.driver.set_script_timeout(TIMEOUT_S)
        self.resize(1280, 900)

    def open(self, url):
        self.driver.get("about:blank")
        self.driver.get(url)

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def devtools(self, command, **parameters):
        return self.driver.execute_cdp_cmd(command, parameters)

    def resize(self, width, height, scale=1):
        self.devtools(
            "Emulation.setDeviceMetricsOverride",
            width=width,
            height=height,
            deviceScaleFactor=scale,
            mobile=False,
        )

    def cards(self):
        """The visible cards by gateway id, in the page's order. A vital is a number or None."""
        return {card["id"]: card for card in self.run(READ_CARDS)}

    def wait_for_card(self, gateway, predicate=lambda card: True):
        def matching():
            card = self.cards().get(gateway)
            return card if card and predicate(card) else None

        return self._wait(matching, f"the card of {gateway}")

    def text(self, selector="body"):
        """What is visible of it."""
        script = "const e = document.querySelector(arguments[0]);"
        return self.run(script + "return e?.checkVisibility() ? e.innerText : ''", selector)

    def wait_for_text(self, words, selector="body"):
        self._wait(lambda: words in self.text(selector), f"'{words}' in {selector}")

    def press(self, selector):
        """Clicks it once it can be clicked."""

        def pressed():
            try:
                target = self.driver.find_element(By.CSS_SELECTOR, selector)
                # The page may disarm a button between any look at it and the click.
                self.run(
                    "window.wasPressed = false; arguments[0].addEventListener("
                    "'click', () => window.wasPressed = true, {once: true})",
                    target,
                )
                target.click()
            except (
                ElementClickInterceptedException,
                ElementNotInteractableException,
                NoSuchElementException,
                StaleElementReferenceException,
            ):
                return False
            return self.run("return window.wasPressed !== false")

        self._wait(pressed, f"a press on {selector}")

    def sign_in(self, user, password):
        self.wait_for_text("Sign in", "#login")
        for selector, words in [("#user", user), ("#password", password)]:
            field = self.driver.find_element(By.CSS_SELECTOR, selector)
            field.clear()
            field.send_keys(words)
        self.press("#login button")

    def errors(self):
        """The console's errors since the last call, but for those of a broker that is away."""
        return [
            entry["message"]
            for entry in self.driver.get_log("browser")
            if entry["level"] == "SEVERE" and "WebSocket connection to" not in entry["message"]
        ]

    def _wait(self, condition, what):
        try:
            return wait_until(condition, what)
        except AssertionError as error:
            raise AssertionError(f"{error}; the page says:\n{self.text()}") from None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.driver.quit()
