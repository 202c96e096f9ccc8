"""A planner's week with a stored shop, from the example workbook on."""

import json
import re
import zipfile

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select
from test_pages import MARKUP, expect_refusals

from debug_server import ROOT

WORKBOOK = ROOT / "examples/week.xlsx"
JARGON = re.compile(r"instance|weighted|penalty|P90|sample|\bjobs?\b", re.IGNORECASE)


def load_workbook(site):
    site.open("/")
    site.find(".drop input").send_keys(str(WORKBOOK))
    site.shows("#reading", "40 orders, 167 operations, 8 machines")


def make_plan(site, *choices):
    for choice in ["I move it on myself", *choices]:
        site.click(choice)
    site.type("/solver/time_limit_seconds", "0.5")
    site.click("Make the plan")
    site.find("#move")
    return site.path()


@pytest.fixture
def shop(site):
    load_workbook(site)
    set_option(site, "start", "2027-03-01 06:00")
    return make_plan(site)


def set_option(site, name, text):
    with site.replacing("#reading .cards"):
        site.find(f"#source [name={name}]").send_keys(Keys.CONTROL, "a", Keys.NULL, text, Keys.TAB)


def enter(site, shop, kind, button, **fields):
    """Fills in a form on the page "What happened", and gives the notice."""
    site.open(f"{shop}/news")
    site.find(f"#{kind} summary").click()
    for name, value in fields.items():
        site.type(name, value, within=f"#{kind}")
    site.click(button)
    return site.find(".notice").text


def opening(site):
    return " ".join(element.text for element in site.all("main > header, main > p, .risks"))


def orders_shown(site):
    return [cell.text for cell in site.all(".orders tbody tr:not([hidden]) th")]


def test_the_workbook_is_shown_sheet_by_sheet_and_corrected_in_place(site):
    load_workbook(site)
    assert {heading.text.split(":")[0] for heading in site.all("#sheets h3")} == {
        "Orders",
        "Routings",
        "Machines",
        "Shifts",
    }
    assert '"Customer"' in site.text("#reading .warnings") and "vary by about 25%" in site.text("#reading .warnings")
    assert [label.text.splitlines()[0] for label in site.all(".choice:has(:checked)")][::2] == [
        "Orders on time",
        "Whichever is better",
    ]
    site.check_accessibility()

    site.click("Guard against bad days")
    site.type("/label", "Week 9" + Keys.TAB)
    with site.replacing("#reading .cards"):
        Select(site.find('[data-column="Orders!Customer"]')).select_by_visible_text("family")
    assert '"Customer"' not in site.text("#reading .warnings")
    with site.replacing("#reading .cards"):
        Select(site.find("[name=cv]")).select_by_visible_text("A lot: by about 40%")
    set_option(site, "start", "Tue 2027-03-02 06:00")
    assert site.find('[name="/label"]').get_attribute("value") == "Week 9"
    assert "Guard against bad days" in [label.text.splitlines()[0] for label in site.all(".choice:has(:checked)")]
    assert zipfile.is_zipfile(site.download("Download a template workbook", "*.xlsx"))

    make_plan(site)
    assert "Tue 2027-03-02 06:00" in site.text("#now")
    Select(site.find(".colours")).select_by_value("family")
    assert len([entry for entry in site.all(".of-family li") if entry.is_displayed()]) > 1


def test_a_column_that_may_mean_two_things_is_asked_about(site):
    site.open("/")
    site.upload("flat.csv", "order,quantity,machine,run time\nA,5,saw,4\n")
    site.click("It is for one piece")
    site.shows("#reading td", "saw\xa0(20)")
    expect_refusals(site, 422)


def test_the_plan_opens_with_orders_on_time_and_says_why_one_is_not(site, shop):
    enter(site, shop, "change", "Change the order", order="WO-5002", due="Mon 2027-03-01 09:00")
    site.open(shop)
    assert re.search(r"\d+ of 40 orders are on time", opening(site)) and not JARGON.search(opening(site))
    assert "WO-5002 is due Mon 2027-03-01 09:00, and its chance to be on time is 0%" in site.text(".risks")
    site.check_accessibility()

    Select(site.find(".orders select")).select_by_visible_text("Late")
    assert "WO-5002" in orders_shown(site) and len(orders_shown(site)) < 40
    Select(site.find(".orders select")).select_by_index(0)
    site.find(".orders input").send_keys("wo-501")
    for _ in range(2):
        site.find(".orders thead button").click()
    assert orders_shown(site) == [f"WO-50{number}" for number in range(19, 9, -1)]

    late = site.find(".lane > .r2 rect")
    Select(site.find(".colours")).select_by_value("risk")
    assert late.value_of_css_property("fill") != site.find(".lane > .r0 rect").value_of_css_property("fill")
    width = late.rect["width"]
    site.click("Fold closed time")
    assert late.rect["width"] > 1.3 * width

    site.find(".orders tbody tr:not([hidden]) a").click()
    site.shows("main", "Where its time goes")
    assert "WO-5019" in site.text(".headline") and re.search(r"Work[\d.]+ (hours|minutes)", site.text(".cards"))
    site.check_accessibility()


def test_work_is_handed_out_on_paper_and_booked_at_the_machine(site, shop):
    site.click("Work lists")
    assert len(site.until(lambda: site.all(".list"))) == 8 and len(site.all(".list tbody tr")) == 167
    assert {"Order", "Part", "Quantity", "Setup", "Due"} <= {cell.text for cell in site.all(".list:first-of-type th")}
    site.check_accessibility()
    with zipfile.ZipFile(site.download("Download as a workbook", "*.xlsx")) as workbook:
        assert workbook.read("xl/workbook.xml").count(b"<sheet ") == 8

    site.click("Tablet view for SAW-1")
    first = site.find(".item h2").text
    site.check_accessibility()
    site.click("Start")
    site.shows(".item", "Running since")
    site.click("Done")
    site.shows(".notice", "is done")
    assert first not in site.text("#queue")
    site.click("Undo")
    site.shows(".item", "Running since")


def test_tuesday_is_entered_replanned_and_released(site, shop):
    assert "steps done" in enter(site, shop, "as_planned", "Book the plan until then", until="Tue 2027-03-02 07:00")
    assert "MILL-2 is down" in enter(site, shop, "down", "Report it down", machine="MILL-2", until="2027-03-04")
    assert "is done" in enter(site, shop, "finished", "Book it as done")
    enter(site, shop, "order", "Add the order", order="WO-6000", quantity="30", due="2027-03-05")
    enter(site, shop, "extra", "Add the shift", **{"from": "2027-03-06 06:00", "to": "2027-03-06 14:00"})
    cancelled = re.search(r"WO-\d+", enter(site, shop, "cancel", "Cancel the order"))[0]
    assert "open from Sat 2027-03-06 06:00" in site.text("#log") and "Tue 2027-03-02 07:00" in site.text("#now")
    site.find("#down summary").click()
    site.type("until", "noon", within="#down")
    site.click("Report it down")
    site.shows("#down [role=alert]", "write it as Tue 2027-03-02 07:00")
    expect_refusals(site, 422)
    site.check_accessibility()

    for decision, notice in [("Discard it", "the released plan stays"), ("Release this plan", "The plan is released")]:
        site.open(shop)
        assert "without 1 new order" in opening(site) and cancelled not in orders_shown(site)
        site.click("Replan")
        site.shows("#promises", "WO-6000")
        assert re.search(r"What moves: [1-9]", site.text("#moves")) and not JARGON.search(opening(site))
        site.check_accessibility()
        site.click(decision)
        site.shows(".notice", notice)
    assert "new order" not in opening(site)

    site.click("All plans")
    assert len(site.until(lambda: site.all("#plans tbody tr"))) == 2
    site.check_accessibility()
    site.click("Compare A and B")
    site.shows("#promises", "WO-6000")

    site.open(f"{shop}/news")
    site.click("Load a fresh export")
    site.shows("#lost", "Order WO-6000 has come")
    site.find(".drop input").send_keys(str(WORKBOOK))
    assert site.find("[name=cv]").get_attribute("value") == "0.25"
    site.click("Use this export")
    site.shows(".notice", "The fresh export is in")
    assert (
        cancelled in orders_shown(site)
        and "WO-6000" not in orders_shown(site)
        and "Tue 2027-03-02" in site.text("#now")
    )


def test_sales_is_told_when_an_order_can_ship_and_whom_it_delays(site, shop):
    site.click("When can it ship?")
    for name, value in {"order": "RUSH", "quantity": "120", "weight": "20"}.items():
        site.type(name, value)
    site.check_accessibility()
    site.click("Find its date")
    site.shows(".headline", "RUSH can ship by")
    assert re.search(r"[1-9]\d* promises? \w+ later", opening(site)) and " later" in site.text("#promises")
    review = site.path()
    site.open(shop)
    assert "RUSH" not in orders_shown(site)
    site.open(review)
    site.click("Accept the order and replan")
    site.click("Release this plan")
    site.shows(".orders", "RUSH")


@pytest.mark.parametrize("execution", ["Keep the order", "Dispatch"])
def test_a_step_is_dragged_or_moved_by_keys_and_pinned(site, execution):
    load_workbook(site)
    set_option(site, "start", "2027-03-01 06:00")
    make_plan(site, execution)
    # The shortest bars are narrower than a pixel, which no pointer hits without zooming in.
    bars = site.all('[data-machine="SAW-1"] > .operation')[1:12]
    bar = max(bars, key=lambda bar: bar.find_element(By.TAG_NAME, "rect").rect["width"])
    order, lane = bar.get_attribute("data-order"), float(site.find(".sheet").get_attribute("data-lane-height"))

    def drag(across, down):
        ActionChains(site.driver).drag_and_drop_by_offset(
            site.find(f'[data-machine="SAW-1"] > [data-order="{order}"] rect'), across, down
        ).perform()

    drag(0, lane)
    site.shows(".trial", "allows only SAW-1")
    site.click("Undo the move")
    drag(200, 0)
    site.shows(".trial", "With usual times")
    start = re.search(r"would start (\w+ \S+ \S+) on SAW-1", site.text(".trial"))[1]
    assert start > "Mon 2027-03-01 09:00"
    site.click("Pin it there")
    site.shows("#pins", start)
    site.click("Undo")
    site.shows(".notice", "taken back")
    assert not site.all("#pins")

    site.find(".orders input").send_keys(order)
    site.find(".orders tr:not([hidden]) [data-follow]").click()
    site.find(".gantt").send_keys(Keys.SHIFT, *[Keys.LEFT] * 300)
    site.shows(".trial", "comes first")
    site.find(".gantt").send_keys(Keys.ENTER)
    site.shows("#pins", order)
    site.click("Unpin")
    site.shows(".notice", "free again")


def test_a_threshold_is_chosen_in_hours_and_its_plan_released(site, shop):
    enter(site, shop, "down", "Report it down", machine="GRIND-1", until="2027-03-05")
    site.click("All plans")
    site.click("Show me the choices")
    site.shows("h1", "Thresholds")
    assert "hours" in site.text(".framed") and len(site.all(".framed a")) > 1
    site.check_accessibility()
    site.type("limit", "100 hours" + Keys.ENTER)
    site.until(lambda: "limit=1" in site.driver.current_url)
    assert site.find("#limit").get_attribute("value") == "100 hours"
    site.find("#ranking a").click()
    site.shows("#quality", "The risk of passing T")
    assert not JARGON.search(opening(site))
    site.check_accessibility()
    site.click("Review it in its shop")
    site.click("Release this plan")
    site.shows(".notice", "The plan is released")


def test_markup_in_names_stays_text_on_every_page_of_a_shop(site):
    route = [{"id": MARKUP, "name": MARKUP, "machine": MARKUP, "per_piece": {"min": 10, "max": 30}}]
    jobs = [{"id": name, "part": MARKUP, "family": MARKUP, "quantity": 5, "due": 1} for name in (MARKUP, MARKUP + "2")]
    instance = {"name": MARKUP, "start": "2027-03-01T06:00:00Z", "time_unit": "minutes", "jobs": jobs}

    def check(*selectors):
        for selector in selectors:
            site.shows(selector, MARKUP)
        assert not site.all("main img")

    site.open("/")
    quoted = '"' + MARKUP.replace('"', '""') + '"'
    site.upload("names.csv", f"order,machine,duration,{quoted}\nA,saw,4,x\n")
    check("#sheets")
    site.upload("names.json", json.dumps({**instance, "parts": [{"id": MARKUP, "operations": route}]}))
    site.shows("#reading", "2 orders")
    shop = make_plan(site)
    check("h1", ".risks", ".of-family", ".orders")
    site.find("[data-follow]").click()
    site.find(".gantt").send_keys(Keys.SHIFT, Keys.RIGHT)
    check(".trial")
    site.click("Pin it there")
    check(".notice", "#pins")
    site.find(".risks a").click()
    site.shows("main", "Its steps")
    check(".headline", "[aria-label='Table of steps']")
    site.click("Work lists")
    check(".list h2", ".list tbody")
    site.click("Tablet view")
    check(".item")
    site.click("Start")
    check(".notice")
    site.open(f"{shop}/news")
    check("#log", "#finished", "#order")
    site.click("When can it ship?")
    site.type("order", MARKUP + "3")
    site.type("quantity", "1")
    site.click("Find its date")
    check("#promises", ".headline")
    site.click("All plans")
    check("#plans")
    site.click("Compare A and B")
    check("#promises", ".names")
    site.open("/")
    check("#shops")
