"""How soon the page of a large shop can be used, and how soon a drag shows its cost, in headless Chromium."""

import os
import shutil
import statistics
import time

from selenium.webdriver import ActionChains, Chrome, ChromeOptions, ChromeService
from selenium.webdriver.common.by import By

from harness import TARDINESS, Options, heading, row
from sampled_shops import known_shop, lognormal
from server import serve, sqlite
from suites.plants import FIRST_PLANT_SEED
from suites.shops import MACHINES, OPEN_JOBS

RUNS = 5
DRAG_PIXELS = 30
# The page is usable once its scripts have run and a frame has been painted after that.
PAINTED = "requestAnimationFrame(() => setTimeout(() => arguments[0](performance.now())))"
SHOWS_COST = "return document.querySelector('.trial p').textContent.includes('With usual times')"


def browser() -> Chrome:
    os.environ["no_proxy"] = "127.0.0.1,localhost"
    options = ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    options.arguments.extend(
        ["--headless", "--no-proxy-server", "--disable-background-networking", "--window-size=1600,1100"]
    )
    options.arguments.extend(["--no-sandbox"] if os.geteuid() == 0 else [])
    return Chrome(options, ChromeService(shutil.which("chromedriver")))


def run(options: Options) -> None:
    plant = lognormal(known_shop("plant", OPEN_JOBS, MACHINES, FIRST_PLANT_SEED), 0.3)
    heading("Execution", "Usable, median s", "Slowest", "A drag's cost, median s", "Slowest")
    with sqlite() as database, serve(database) as server, browser() as driver:
        for execution in ("fixed_order", "dispatch"):
            request = {"instance": plant, "model": {**TARDINESS, "execution": execution}, "clock": "events"}
            shop = server.send("POST", "/v1/shops", request)["id"]
            job = server.send("POST", f"/v1/shops/{shop}/plans", {"release": True, "solver": {"time_limit_seconds": 3}})
            server.send("GET", f"/v1/jobs/{job['id']}?wait=50")
            url = f"http://127.0.0.1:{server.connection.port}/shops/{shop}"
            loads, drags = zip(*(load_and_drag(driver, url, number) for number in range(RUNS)), strict=True)
            row(execution, statistics.median(loads), max(loads), statistics.median(drags), max(drags))


def load_and_drag(driver: Chrome, url: str, number: int) -> tuple[float, float]:
    driver.get(url)
    loaded = driver.execute_async_script(PAINTED) / 1000
    bar = driver.find_elements(By.CSS_SELECTOR, ".lanes > .lane")[number].find_elements(By.CSS_SELECTOR, "rect")[20]
    ActionChains(driver, duration=0).click_and_hold(bar).move_by_offset(DRAG_PIXELS, 0).perform()
    started = time.perf_counter()
    ActionChains(driver, duration=0).release().perform()
    while not driver.execute_script(SHOWS_COST):
        assert time.perf_counter() - started < 20, driver.find_element(By.CSS_SELECTOR, ".trial p").text
        time.sleep(0.02)
    return loaded, time.perf_counter() - started
