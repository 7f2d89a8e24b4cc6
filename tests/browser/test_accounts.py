"""Signing in, accounts, the audit log and sharing. The users' names are hostile throughout."""

from uuid import uuid4

from playwright.sync_api import expect

from tests.browser.steering import answer, demo_session, drawn, enter, overflow

PASSWORD, OTHER = "plum tree at noon", "pear tree at dusk"
PHONE = {"viewport": {"width": 375, "height": 740}, "color_scheme": "dark"}
MARKUP = "img[src='x']"


def hostile_name():
    return f"<img src=x onerror=alert({uuid4().int % 10**6})>"


def add_user(server, role):
    return answer(
        server.api.post("/users", json={"username": hostile_name(), "password": PASSWORD, "role": role})
    )


def sign_in(page, name, password=PASSWORD):
    page.get_by_label("Username").fill(name)
    page.get_by_label("Password", exact=True).fill(password)
    page.get_by_label("Password", exact=True).press("Enter")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).last.click()


def type_twice(page, label, password):
    page.get_by_label(label, exact=True).fill(password)
    page.get_by_label("The same again").fill(password)


def assert_sound(page, violations):
    assert (violations(page), page.locator(MARKUP).count(), overflow(page)[0]) == ([], 0, 0)


def test_an_admin_adds_and_manages_a_user_and_reads_of_it_in_the_log(open_page, violations):
    page, name = open_page(refusals=(409,)), hostile_name()
    expect(page.locator("#menu a")).to_have_text(
        ["Sessions", "New session", "Studies", "Data", "Users", "Audit"]
    )
    page.get_by_role("link", name="Users").click()
    press(page, "Add a user")
    page.get_by_label("Username").fill("Admin")
    type_twice(page, "Password", PASSWORD)
    press(page, "Add")
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("is taken")
    page.get_by_label("Username").fill(name)
    press(page, "Add")

    line = page.get_by_role("listitem").filter(has_text=name)
    press(page, f"Change role of {name}")
    page.get_by_label("Role", exact=True).select_option("Analyst")
    press(page, "Save")
    press(page, f"Reset password of {name}")
    type_twice(page, "New password", OTHER)
    press(page, "Reset")
    expect(line).to_contain_text("The password is reset")
    press(page, f"Disable {name}")
    press(page, "Disable")
    expect(line.locator(".badge")).to_have_text(["Analyst", "Disabled"])
    assert_sound(page, violations)

    page.get_by_role("link", name=f"Activity of {name}").click()
    actions = page.locator("tbody td:nth-child(3)")
    expect(actions).to_have_text(["Disabled a user", "Reset a password", "Changed a role", "Added a user"])
    assert_sound(page, violations)
    page.get_by_label("Action").select_option("Changed a role")
    expect(page.locator("tbody td:last-child")).to_have_text([f"{name} from investor to analyst"])
    page.go_back()
    expect(actions).to_have_count(4)


def test_an_investor_on_a_phone_keeps_a_token_and_a_password(open_page, server, violations):
    user, page = add_user(server, "investor"), open_page(signed_in=False, refusals=(401, 403), **PHONE)
    page.goto("/#/account")
    sign_in(page, user["username"], OTHER)
    expect(page.get_by_role("alert")).to_contain_text("username or password is wrong")
    assert_sound(page, violations)
    sign_in(page, user["username"])
    expect(page.locator("#menu a")).to_have_text(["Sessions", "New session"])

    page.get_by_label("Name of a new token").fill(user["username"])
    press(page, "Make a token")
    token = page.get_by_label("Your new token").input_value()
    script = {"headers": {"Authorization": f"Bearer {token}"}}
    assert answer(server.api.get("/me", **script))["id"] == user["id"]
    expect(page.locator(".entries li")).to_have_count(1)
    assert_sound(page, violations)
    press(page, f"Revoke {user['username']}")
    press(page, "Revoke")
    expect(page.get_by_text("You have no tokens")).to_be_visible()
    assert server.api.get("/me", **script).status_code == 401

    # Signed out in the middle of a form, they sign in over it and lose nothing.
    page.get_by_label("Current password").fill(PASSWORD)
    type_twice(page, "New password", OTHER)
    page.context.clear_cookies()
    press(page, "Change password")
    sign_in(page.get_by_role("dialog", name="Sign in again"), user["username"])
    expect(page.get_by_text("Your password is saved")).to_be_visible()

    page.goto("/#/users")
    expect(page.get_by_role("heading", name="Not for your role")).to_be_visible()
    page.evaluate("sessionStorage.setItem('holdings', 'private')")
    press(page, "Sign out")
    sign_in(page, user["username"], OTHER)
    expect(page.get_by_role("heading", name="Your sessions")).to_be_visible()
    assert page.evaluate("sessionStorage.getItem('holdings')") is None
    assert [secret for secret in (PASSWORD, OTHER, token) if secret in server.output()] == []


def test_a_viewer_sees_a_shared_session_and_why_they_cannot_steer_it(open_page, server, violations):
    viewer, owner = add_user(server, "analyst"), open_page()
    session = demo_session(server, 8, objectives=["variance", "return"])
    path = f"/sessions/{session['id']}"
    answer(server.api.put(f"{path}/decision", json={"iteration": 0, "candidate": 0}))
    enter(owner, session)
    press(owner, "Share")
    owner.get_by_label("Username").fill(viewer["username"])
    owner.keyboard.press("Enter")
    expect(owner.get_by_role("list", name="Viewers")).to_contain_text(viewer["username"])
    assert_sound(owner, violations)

    page = open_page(signed_in=False, refusals=(401, 404))
    sign_in(page, viewer["username"])
    shared = page.locator("section").filter(has_text="Shared with you").get_by_role("link")
    shared.click()
    expect(page.get_by_text("admin shared this session with you")).to_be_visible()
    enter(page, session)
    expect(page.get_by_text("Only they can steer it")).to_be_visible()
    for name in ("Find portfolios", "Choose this portfolio", "Shortlist", "Rename", "Share"):
        expect(page.get_by_role("button", name=name, exact=True)).to_have_count(0)
    page.get_by_role("radiogroup", name="Candidates").get_by_role("radio").last.check(force=True)
    drawn(page)
    expect(page.locator(".chart .caption")).not_to_contain_text("go there")
    assert_sound(page, violations)

    press(owner, f"Remove {viewer['username']}")
    expect(owner.get_by_text("Only you can see this session")).to_be_visible()
    page.reload()
    expect(page.get_by_role("heading", name="Not found")).to_be_visible()
