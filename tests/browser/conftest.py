"""A debug server on a throwaway database, and headless Chromium pointed at it."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import pytest
from selenium.webdriver import Chrome, ChromeOptions, ChromeService
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

from debug_server import BINARY, ROOT, environment, serve

PATIENCE_SECONDS = 60
FLAGS = ["--headless", "--disable-dev-shm-usage", "--no-proxy-server", "--window-size=1300,1000"]
FLAGS += ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
# Chromium's sandbox cannot start as root.
FLAGS += ["--no-sandbox"] if os.geteuid() == 0 else []


@cache
def axe():
    return Path(subprocess.check_output([ROOT / "scripts/axe.sh"], text=True).strip()).read_text()


class Site:
    def __init__(self, driver, url, folder):
        self.driver, self.url, self.folder = driver, url, folder

    def open(self, path):
        self.driver.get(self.url + path)

    def until(self, condition):
        return WebDriverWait(self.driver, PATIENCE_SECONDS, 0.05).until(lambda _: condition())

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def find(self, selector):
        return self.until(lambda: self.all(selector))[0]

    def text(self, selector):
        """Read in one step, since live parts are replaced at any moment."""
        return self.driver.execute_script("return document.querySelector(arguments[0])?.textContent ?? ''", selector)

    def shows(self, selector, phrase):
        self.until(lambda: phrase in self.text(selector))

    def click(self, label):
        path = f"//*[self::a or self::button or self::label][contains(., '{label}')]"
        self.until(lambda: self.driver.find_elements(By.XPATH, path))[0].click()

    def path(self):
        return self.driver.current_url.removeprefix(self.url)

    def type(self, name, text, within=""):
        field = self.find(f'{within} [name="{name}"]')
        if field.tag_name == "select":
            return Select(field).select_by_visible_text(text)
        field.clear()
        field.send_keys(text)

    @contextmanager
    def replacing(self, selector):
        """Waits afterwards until another element has taken this one's place."""
        old = self.find(selector)
        yield
        self.until(lambda: self.all(f"{selector}:not([inert] *)") and self.all(selector)[0] != old)

    def check_accessibility(self):
        """In both colour schemes. The page's policy allows no script of ours, so this goes through the debugger."""
        self.driver.execute_cdp_cmd("Runtime.evaluate", {"expression": axe()})
        for scheme in ["dark", "light"]:
            self.driver.execute_cdp_cmd(
                "Emulation.setEmulatedMedia", {"features": [{"name": "prefers-color-scheme", "value": scheme}]}
            )
            found = self.driver.execute_script("return axe.run({preload: false}).then(report => report.violations)")
            serious = [
                (own["id"], own["nodes"][0]["html"]) for own in found if own["impact"] in ("serious", "critical")
            ]
            assert serious == []

    def upload(self, name, content):
        (self.folder / name).write_text(content, encoding="utf-8")
        self.find("[type=file]").send_keys(str(self.folder / name))

    def download(self, label, pattern):
        self.click(label)
        return self.until(lambda: list((self.folder / "downloads").glob(pattern)))[0]

    def console(self):
        return [entry["message"] for entry in self.driver.get_log("browser")]

    def run(self, *arguments):
        return subprocess.check_output([BINARY, *arguments], env=environment(self.folder), text=True).strip()


def installed(program):
    return shutil.which(program) or sys.exit(f"{program} is missing; `make check` installs it")


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1,localhost")
    options = ChromeOptions()
    options.binary_location = installed("chromium")
    options.arguments.extend(FLAGS)
    options.add_experimental_option("prefs", {"download.default_directory": str(tmp_path / "downloads")})
    options.set_capability("goog:loggingPrefs", {"browser": "WARNING"})
    with serve(tmp_path) as url, Chrome(options, ChromeService(installed("chromedriver"))) as driver:
        site = Site(driver, url, tmp_path)
        yield site
        assert site.console() == []
