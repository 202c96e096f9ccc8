"""The pages, as a planner uses them. Every test also ends with an empty console."""

import csv
import json
import random
from xml.etree import ElementTree

from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

MARKUP = "<img src=x onerror=alert(1)>&amp;\"'</title></svg>"


def routings():
    """Too large to be proven optimal, so the search runs until it is stopped."""
    draw = random.Random(1)
    rows = ["job,step,machine," + ",".join(f"scenario {number}" for number in range(1, 9))]
    for job in range(12):
        for step, machine in enumerate(draw.sample(range(10), 10), 1):
            rows.append(f"J{job},{step},M{machine}," + ",".join(str(draw.randint(10, 99)) for _ in range(8)))
    return "\n".join(rows)


def solve(site, attitude, seconds):
    site.click(attitude)
    site.type("/solver/time_limit_seconds", seconds)
    site.click("Make the plan")


def expect_refusals(site, status):
    """The browser logs a refused request, whatever the page then does about it."""
    messages = site.console()
    assert messages and all(f"status of {status}" in message for message in messages), messages


def test_a_table_is_solved_watched_explored_and_downloaded(site):
    site.open("/")
    site.upload("week.csv", routings())
    site.shows("#reading", "12 orders, 120 operations, 10 machines")
    solve(site, "Best on average", "600")
    site.shows("#progress .status", "running")
    site.find("#progress polyline")
    first = site.text("#progress .headline")
    site.until(lambda: site.text("#progress .headline") != first)
    site.click("Stop and keep the best")

    assert len(site.until(lambda: site.all(".lane > .operation"))) == 120
    assert "with a probability of 90%" in site.text(".headline")
    assert site.all(".lane > .critical") and site.all(".lane .late")
    ActionChains(site.driver).move_to_element(site.find('.lane > [data-job="3"] rect')).perform()
    site.shows(".readout", "J3, step")
    assert len(site.all(".followed .operation")) == 10
    width = site.find(".plot").size["width"]
    site.find(".gantt").send_keys("+", Keys.RIGHT)
    assert site.find(".plot").size["width"] > 1.9 * width and site.all(".pointed")
    Select(site.find(".outlook")).select_by_value("worst")
    site.until(lambda: not site.all(".lane .late"))

    site.click("Thresholds and other plans")
    site.click("Find the frontier")
    point = site.find(".chart a")
    chosen = point.get_dom_attribute("href")
    site.type("limit", "1")
    site.click("Rank")
    site.until(lambda: "limit=1&" in site.driver.current_url)
    site.shows("#ranking tbody tr", "0%")
    site.find(".chart a").click()
    site.shows("main", "The risk of passing T")
    assert site.driver.current_url.endswith(chosen)

    with site.download("CSV", "*.csv").open(encoding="utf-8-sig") as file:
        assert len(list(csv.DictReader(file))) == 120
    assert len(ElementTree.parse(site.download("Chart", "*.svg")).findall(".//*[@data-job]")) == 120
    site.click("Runs")
    site.shows("#jobs", "stopped")


def test_two_plans_are_compared(site):
    instance = {"jobs": [{"id": "A", "due": 5, "duration": [2, 6]}, {"id": "B", "due": 20, "duration": 1}]}
    for goal in ["Orders on time", "Finish each order early"]:
        site.open("/")
        site.upload("two.json", json.dumps({"machines": 1, **instance}))
        site.click(goal)
        site.click("Make the plan")
        site.find(".gantt")
    site.click("Thresholds and other plans")
    site.click("Compare A and B")
    site.shows("h1", "Two plans")
    assert len(site.all(".gantt")) == 2 and "6 later" in site.text("#promises")


def test_an_uploaded_request_keeps_all_digits_of_its_seed(site):
    seed = 2**53 + 1
    instance = {"machines": 1, "jobs": [{"duration": {"min": 1, "max": 3}}]}
    site.open("/")
    site.upload("seeded.json", json.dumps({"instance": instance, "model": {"sampling": {"seed": seed}}}))
    solve(site, "Best on average", "0.1")
    site.find(".gantt")
    result = site.driver.execute_script("return fetch('/v1' + location.pathname).then(answer => answer.text())")
    assert f'"seed":{seed}' in result


def test_a_fault_is_shown_at_its_row_or_field(site):
    site.open("/")
    site.upload("bad.csv", "job,machine,duration\nA,saw,4\nB,saw,soon\n")
    site.shows("#reading [role=alert]", "row 3, column C")
    site.upload("list.csv", "job,min,max\nA,4,6\nB,5,9\n")
    site.shows("#reading [role=alert]", "`machines`")
    site.type("machines", "2" + Keys.TAB)
    site.click("Keep a limit")
    site.type("/model/risk/threshold", "noon")
    site.click("Make the plan")
    assert site.find("[aria-invalid=true]").get_attribute("name") == "/model/risk/threshold"
    site.open("/results/00000000-0000-0000-0000-000000000000")
    site.shows("main", "There is no result")
    expect_refusals(site, 4)


def test_with_keys_the_pages_ask_for_one_and_keep_its_rights(site):
    full, read_only = site.run("keys", "create", "planner"), site.run("keys", "create", "guest", "--read-only")
    site.until(lambda: site.open("/jobs") or site.all("[name=key]"))
    site.type("key", "wrong" + Keys.ENTER)
    site.shows("[role=alert]", "unknown or revoked")
    site.type("key", read_only + Keys.ENTER)
    site.shows("h1", "Runs")
    assert site.driver.execute_script("return document.cookie") == ""
    site.click("Shops")
    site.click("Three orders")
    site.shows("#reading", "read-only")
    expect_refusals(site, 403)

    site.click("Sign out")
    site.type("key", full + Keys.ENTER)
    site.click("Three orders")
    solve(site, "Guard against bad days", "0.3")
    site.shows("main", "on time")


def test_markup_in_names_stays_text_on_every_page_and_in_the_report(site):
    jobs = [{"id": MARKUP, "due": 3, "duration": [2, 6]}, {"duration": 1}]
    instance = {"name": MARKUP, "machines": [MARKUP], "scenarios": [{"id": MARKUP}, {}], "jobs": jobs}

    def check(selector):
        site.shows(selector, MARKUP)
        assert not site.all("main img")

    site.open("/")
    site.upload("names.json", json.dumps({**instance, MARKUP: 1}))
    site.shows("#reading [role=alert]", "<img src=x")
    expect_refusals(site, 422)
    site.upload("names.json", json.dumps(instance))
    check("#reading td")
    site.click("Make the plan")
    for selector in [".operation title", ".names", ".outlook", "h1", "title"]:
        check(selector)
    report = site.download("Report", "*.html")
    for link, selector in [("The run", "h1"), ("Open the plan", ".names"), ("Thresholds", "h1"), ("Runs", "#jobs")]:
        site.click(link)
        check(selector)

    site.driver.get(report.as_uri())
    Select(site.find(".outlook")).select_by_value("2")
    site.find(".orders [data-follow]").click()
    check(".readout")
    site.shows(".readout", "0 to 6")
