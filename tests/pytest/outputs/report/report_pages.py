"""Reading a report's page as a reader would."""

import csv

VIEWS = ("population", "pyramid", "components", "indicators", "migration", "comparison", "sources")
PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}


def shows(page, selector, text):
    from playwright.sync_api import expect

    expect(page.locator(selector)).to_have_text(text)


def go(page, options):
    """Changes the address, and returns once the page has been redrawn."""
    page.evaluate(
        """(options) => new Promise((resolve) => {
            addEventListener("hashchange", () => resolve(), { once: true });
            location.hash = options;
        })""",
        options,
    )


def download(page):
    with page.expect_download() as started:
        page.click("#download")
    with open(started.value.path(), encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def check_every_view(page, options):
    for view in VIEWS:
        go(page, f"{options}&view={view}")
        assert page.get_attribute(f"#tab-{view}", "aria-current") == "page"
        assert page.locator("#panel .body").locator("svg[role=img], table, .empty").count() > 0
        if page.locator(".numbers:not([open])").count():
            page.eval_on_selector(".numbers", "node => { node.open = true }")
            page.wait_for_selector(".numbers table")
        # The findings are the build's own words.
        page.eval_on_selector_all(".findings", "nodes => nodes.forEach(node => node.remove())")
        markup = page.inner_html("main")
        assert not [word for word in ("undefined", "NaN", "null", "[object", "Infinity") if word in markup], view
        assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"], view
