"""The page, in Debian's chromium."""

import json
import os
import re
import shutil
import signal

import pytest
from harness import add_user
from playwright.sync_api import expect, sync_playwright
from programs import CASES, MAXCUT, MAXCUT_OPTIMUM, PATIENCE

expect.set_options(timeout=1000 * PATIENCE)


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    with sync_playwright() as playwright:
        # The browser may look up no name, so it cannot call anyone but the test's server.
        only_loopback = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        yield playwright.chromium.launch(executable_path=chromium, args=[only_loopback])


@pytest.fixture
def page(browser, server):
    """Fails a test in which the page throws, or asks any other server for anything."""
    page, faults = browser.new_page(), []
    page.set_default_timeout(1000 * PATIENCE)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: server.url in request.url or faults.append(request.url))
    page.goto(server.url)
    expect(page.locator("main")).to_be_visible()
    yield page
    page.close()
    assert faults == []


def upload(page, file):
    page.set_input_files("#file", file)
    page.get_by_role("button", name="Solve", exact=True).click()


def shown_objective(page):
    expect(page.locator("#headline")).to_have_text("Solved to optimality")
    return float(page.locator("dt:text('Primal objective') + dd").inner_text())


def test_upload_watch_and_download(page, server, slow):
    upload(page, slow[0])
    expect(page).to_have_url(re.compile("#"))
    solver = server.freeze(page.url.partition("#")[2])
    gap = page.locator("#plot polyline.gap")
    expect(gap).to_have_attribute("points", re.compile(r"\S+ \S+ \S+"))
    expect(page.locator("#job-state")).to_have_text("Running")
    expect(page.locator("#blocks")).to_contain_text("600 × 600")
    early = gap.get_attribute("points").split()
    os.kill(solver, signal.SIGCONT)

    assert shown_objective(page) == pytest.approx(slow[1])
    late = gap.get_attribute("points").split()
    assert len(late) > len(early)
    assert float(late[-1].split(",")[1]) > float(late[len(early) - 1].split(",")[1])
    expect(page.get_by_role("status")).to_have_text("Optimal: slow.dat-s")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download solution").click()
    assert download.value.suggested_filename == "slow-solution.json"
    solution = json.loads(download.value.path().read_text())
    assert sum(map(float, solution["x"])) == pytest.approx(slow[1])


def test_a_bad_file_shows_its_line_number(page):
    upload(page, CASES / "bad/not-a-number.dat-s")
    expect(page.locator("#message")).to_contain_text("not-a-number.dat-s, line 6: found 'nan'")
    expect(page.locator("#job-state")).to_have_text("Failed")


def test_a_name_made_of_html_stays_text(page):
    name = "<img src=x onerror=alert(1)><b id=made>.dat-s"
    upload(page, {"name": name, "mimeType": "text/plain", "buffer": b"1\n1\n1\n<i>\n"})
    expect(page.locator("#message")).to_contain_text(name)
    for place in ("#chosen", "#job-name", "#jobs .name"):
        expect(page.locator(place)).to_have_text(name)
    assert page.locator("#made, img[src=x], i").count() == 0


def test_an_example_by_keyboard_on_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 740})
    for name in ("maxcut", "Solve"):
        button = page.get_by_role("button", name=name, exact=True)
        assert any(
            page.keyboard.press("Tab") or button.evaluate("b => b === document.activeElement")
            for _ in range(30)
        )
        page.keyboard.press("Enter")
        expect(page.locator("#chosen")).to_have_text("maxcut.dat-s")
    assert shown_objective(page) == pytest.approx(MAXCUT_OPTIMUM)
    expect(page.locator("#job-name")).to_be_focused()
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_sign_in_paste_choose_options_and_delete(page, server):
    token = add_user(server.data, "first")
    page.reload()
    page.fill("#token", token)
    page.keyboard.press("Enter")
    page.get_by_text("Paste text").click()
    page.fill("#text", MAXCUT.read_text())
    page.get_by_text("Options").click()
    page.get_by_label("Max iterations").fill("many")
    page.keyboard.press("Enter")
    expect(page.locator("#refusal")).to_contain_text("expected an integer")
    page.get_by_label("Max iterations").fill("2")
    page.keyboard.press("Enter")
    expect(page.locator("#headline")).to_have_text("Stopped at the iteration limit")
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Delete").click()
    expect(page.locator("#no-jobs")).to_be_visible()


def test_a_dropped_file_does_not_inherit_the_weight_of_an_example(page):
    page.get_by_role("button", name="design").click()
    expect(page.get_by_label("Log-det weights")).to_have_value("1=1")
    files = page.evaluate_handle(
        """text => {
          const files = new DataTransfer();
          files.items.add(new File([text], "dropped.dat-s"));
          return files;
        }""",
        MAXCUT.read_text(),
    )
    page.dispatch_event("#drop", "drop", {"dataTransfer": files})
    page.get_by_role("button", name="Solve", exact=True).click()
    assert shown_objective(page) == pytest.approx(MAXCUT_OPTIMUM)


def test_a_conflict_is_listed_by_name_and_as_text(page, tmp_path):
    file = tmp_path / "conflict.mps"
    file.write_text((CASES / "misjudged/small-conflict.mps").read_text().replace("r1", "<b>r1"))
    upload(page, file)
    expect(page.locator("#headline")).to_have_text("The problem is infeasible")
    expect(page.locator("#conflict li")).to_contain_text(["r0", "<b>r1"])
