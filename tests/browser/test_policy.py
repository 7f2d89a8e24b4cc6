"""The other browser tests draw every chart under the Content-Security-Policy. This shows that it is on."""

from playwright.sync_api import expect

INJECTED = """() => new Promise((resolve) => {
  const blocked = new Set();
  document.addEventListener("securitypolicyviolation", (event) => {
    if (blocked.add(event.blockedURI).size === 2) resolve([...blocked].sort());
  });
  document.head.append(Object.assign(document.createElement("script"), { text: "window.ran = true" }));
  setTimeout("window.ran = true");
})"""


def test_injected_scripts_do_not_run(browser, server):
    with browser.new_context() as context:
        page = context.new_page()
        for path in ("/", "/docs"):
            page.goto(server.url + path)
            assert page.evaluate(INJECTED) == ["eval", "inline"]
            assert page.evaluate("window.ran") is None


def test_the_api_page_works_under_the_policy(page, violations):
    page.goto("/docs")
    page.get_by_role("button", name="GET /healthz").first.click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"ok"')
    assert violations(page) == []
