"""Signing in and out, and the list of sessions."""

from playwright.sync_api import expect

from tests.browser.steering import enter, small_session


def test_a_visitor_is_told_how_to_sign_in(open_page, server, violations):
    page = open_page(signed_in=False, refusals=(401,))
    page.goto("/signin?code=wrong")
    expect(page.get_by_role("alert")).to_contain_text("wrong or has expired")
    assert violations(page) == []
    page.goto(server.link)
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_role("heading", name="Sign in to Steerfolio")).to_be_visible()


def test_a_session_is_renamed_resumed_and_deleted(open_page, server):
    page = open_page(refusals=(404,))
    session = small_session(server, objectives=["variance", "return"])
    enter(page, session)
    page.get_by_role("button", name="Rename").click()
    page.get_by_label("Name", exact=True).fill("Pension")
    page.keyboard.press("Enter")
    expect(page).to_have_title("Pension · Steerfolio")

    page.get_by_role("link", name="Sessions").click()
    expect(page.get_by_role("listitem").filter(has_text="Pension")).to_contain_text("Simulated")
    for reply, status in (("Cancel", 200), ("Delete", 404)):
        page.get_by_role("button", name="Delete Pension").click()
        page.get_by_role("dialog").get_by_role("button", name=reply).click()
        expect(page.get_by_role("link", name="Pension")).to_have_count(1 if status == 200 else 0)
        assert server.api.get(f"/sessions/{session['id']}").status_code == status
    page.go_back()
    expect(page.get_by_role("heading", name="Not found")).to_be_visible()
    page.goto("/mistyped")
    expect(page.get_by_role("alert")).to_contain_text("There is no page at this address")
