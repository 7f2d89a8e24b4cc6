"""Sharing a session. `test_access` tries a viewer on every route."""

import pytest

from tests.api.helpers import FIRST, answer, refusal, start, step
from tests.api.people import person, quick_hashes, share  # noqa: F401


@pytest.fixture
def shared(api, visitor, problem):
    owner, viewer = person(api, visitor), person(api, visitor, "analyst")
    session = start(owner, problem)
    share(owner, session, viewer)
    return owner, viewer, session, f"/sessions/{session['id']}"


def listed(user, query=""):
    return [session["id"] for session in answer(user.get(f"/sessions{query}"))["items"]]


def test_a_viewer_sees_what_the_owner_sees_as_it_grows(shared):
    owner, viewer, session, path = shared
    answer(step(owner, session), 201)
    assert answer(viewer.get(path)) == answer(owner.get(path))
    assert (listed(viewer), listed(viewer, "?shared=true")) == ([], [session["id"]])
    assert (listed(owner), listed(owner, "?shared=true")) == ([session["id"]], [])
    assert "read-only" in refusal(step(viewer, session), 403)


@pytest.mark.parametrize("by_owner", [True, False])
def test_either_may_end_it(shared, by_owner):
    owner, viewer, _, path = shared
    assert (owner if by_owner else viewer).delete(f"{path}/shares/{viewer.id}").status_code == 204
    refusal(viewer.get(path), 404)
    assert (listed(viewer, "?shared=true"), answer(owner.get(f"{path}/shares"))["total"]) == ([], 0)


def test_sharing_again_or_with_nobody_stores_nothing(api, visitor, shared, nothing_stored):
    owner, viewer, session, path = shared
    disabled = person(api, visitor)
    answer(api.patch(f"/users/{disabled.id}", json={"disabled": True}))
    with nothing_stored():
        assert [share(owner, session, viewer)] == answer(owner.get(f"{path}/shares"))["items"]
        for name, cause in {
            "nobody at all": "no user",
            disabled.name: "no user",
            owner.name: "yours",
        }.items():
            assert cause in refusal(owner.post(f"{path}/shares", json={"username": name}))


def test_a_share_reaches_neither_the_earlier_session_nor_a_later_one(shared, problem):
    owner, viewer, first, path = shared
    answer(owner.put(f"{path}/decision", json=FIRST))
    second = answer(owner.post(f"{path}/carry", json={"holdings": {"A1": 1}}), 201)
    refusal(viewer.get(f"/sessions/{second['id']}"), 404)
    share(owner, second, viewer)
    assert answer(viewer.get(f"/sessions/{second['id']}"))["forked_from"] == first["id"]
    owner.delete(f"{path}/shares/{viewer.id}")
    assert answer(viewer.get(f"/sessions/{second['id']}"))["forked_from"] is None
    assert viewer.get(f"/sessions/{second['id']}/changes").is_client_error


def test_what_a_viewer_makes_of_a_session_is_theirs_alone_and_outlives_it(shared, problem):
    owner, viewer, session, path = shared
    before = answer(owner.put(f"{path}/decision", json=FIRST))
    copies = [
        start(viewer, problem, forked_from=session["id"]),
        answer(viewer.post(f"{path}/carry", json={"holdings": {"A1": 1}}), 201),
        answer(viewer.post("/sessions/import", json=answer(viewer.get(f"{path}/export"))), 201)["session"],
    ]
    assert answer(owner.get(path)) == before
    assert owner.delete(path).status_code == 204
    for copy in copies:
        refusal(owner.get(f"/sessions/{copy['id']}"), 404)
        assert answer(viewer.get(f"/sessions/{copy['id']}"))["owner"]["id"] == viewer.id
    assert listed(viewer, "?shared=true") == []
