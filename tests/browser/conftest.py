"""A debug server on a throwaway database, and headless Chromium pointed at it."""

import os
import shutil
import subprocess
import sys

import pytest
from selenium.webdriver import Chrome, ChromeOptions, ChromeService
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from debug_server import BINARY, environment, serve

PATIENCE_SECONDS = 60
FLAGS = ["--headless", "--disable-dev-shm-usage", "--no-proxy-server", "--window-size=1300,1000"]
FLAGS += ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
# Chromium's sandbox cannot start as root.
FLAGS += ["--no-sandbox"] if os.geteuid() == 0 else []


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

    def type(self, name, text):
        field = self.find(f'[name="{name}"]')
        field.clear()
        field.send_keys(text)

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
