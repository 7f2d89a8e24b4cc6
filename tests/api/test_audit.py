"""The audit log."""

import re
from pathlib import Path
from typing import get_args

import pytest
from sqlalchemy.exc import OperationalError

from steerfolio import resources
from steerfolio.services import audit
from steerfolio.services.schemas.audit import Action
from tests.api.helpers import FIRST, answer, files, market, refusal, start, upload
from tests.api.people import PASSWORD, Person, elsewhere, person, quick_hashes, share  # noqa: F401


def entries(api, user):
    """Oldest first."""
    return answer(api.get("/audit", params={"user": user.id}))["items"][::-1]


def test_every_kind_of_act_is_recorded_once_with_who_and_what(api, visitor, problem):
    ada, bob = person(api, visitor, "admin"), person(api, visitor)
    refusal(ada.sign_in(password="wrong"), 401)
    ada.put("/me/password", json={"current_password": PASSWORD, "password": PASSWORD})
    ada.delete(f"/tokens/{ada.script('Notebook').id}")
    ada.post("/datasets?dry_run=true", data={"name": "Not kept"}, files=files(*market()))
    dataset = f"/datasets/{upload(ada, files(*market()), 'Prices')['id']}"
    session = start(ada, problem, name="Pension")
    path = f"/sessions/{session['id']}"
    for _ in range(2):
        ada.patch(dataset, json={"archived": True})
        ada.put(f"{path}/decision", json=FIRST)
        share(ada, session, bob)
        ada.patch(f"/users/{bob.id}", json={"role": "analyst", "disabled": False})
    ada.post("/sessions/import", json=answer(ada.get(f"{path}/export")))
    job = answer(ada.post("/jobs", json={"kind": "resample", "session": session["id"]}), 202)
    for _ in range(2):
        for address in (f"/jobs/{job['id']}?forget=true", f"{path}/shares/{bob.id}", path, dataset):
            ada.delete(address)
    for fields in ({"password": PASSWORD}, {"disabled": True}, {"disabled": False}):
        ada.patch(f"/users/{bob.id}", json=fields)
    ada.post("/logout")

    log = entries(api, ada)
    assert [entry["user"] and entry["user"]["username"] for entry in log[:3]] == ["admin", ada.name, None]
    assert {entry["user"]["id"] for entry in log[3:]} == {ada.id}
    assert [(entry["action"], entry["subject"], entry["detail"]) for entry in log] == [
        ("user.created", ada.name, {"role": "admin"}),
        ("sign_in.succeeded", None, {"address": log[1]["detail"]["address"], "by": "password"}),
        ("sign_in.failed", ada.name, {"address": ada.headers["X-Forwarded-For"]}),
        ("password.changed", ada.name, {}),
        ("token.created", "Notebook", {}),
        ("token.revoked", "Notebook", {}),
        ("dataset.uploaded", "Prices", {"assets": 8}),
        ("dataset.changed", "Prices", {"archived": True}),
        ("session.decided", "Pension", FIRST),
        ("session.shared", "Pension", {"viewer": bob.name}),
        ("user.role_changed", bob.name, {"role": "analyst", "was": "investor"}),
        ("session.imported", "Pension", {"decision": FIRST}),
        ("job.deleted", "resample", {}),
        ("session.unshared", "Pension", {"viewer": bob.name}),
        ("session.deleted", "Pension", {}),
        ("dataset.deleted", "Prices", {}),
        ("password.reset", bob.name, {}),
        ("user.disabled", bob.name, {}),
        ("user.enabled", bob.name, {}),
        ("sign_in.ended", None, {}),
    ]
    assert {entry["action"] for entry in log} == set(get_args(Action))
    decided = answer(api.get("/audit", params={"user": ada.id, "action": "session.decided"}))
    assert (decided["total"], decided["items"][0]["subject_id"]) == (1, session["id"])


def test_an_act_whose_entry_cannot_be_written_does_not_happen(
    api, visitor, problem, nothing_stored, monkeypatch
):
    def fail(*_, **__):
        raise OperationalError("", {}, OSError())

    ada, bob = person(api, visitor, "admin"), person(api, visitor)
    path = f"/sessions/{start(ada, problem)['id']}"
    monkeypatch.setattr(audit, "record", fail)
    with nothing_stored():
        for response in (
            Person(visitor, elsewhere()).sign_in(ada.name),
            ada.post("/datasets", data={"name": "x"}, files=files(*market())),
            ada.put(f"{path}/decision", json=FIRST),
            ada.post(f"{path}/shares", json={"username": bob.name}),
            ada.post("/tokens", json={"name": "x"}),
            ada.patch(f"/users/{bob.id}", json={"disabled": True}),
            ada.delete(path),
        ):
            refusal(response, 503)
    answer(bob.get("/me"))


@pytest.mark.parametrize(
    "file", [resources.frontend() / "accounts/audit.js", Path(__file__).parents[2] / "docs/accounts.md"]
)
def test_the_page_and_the_manual_name_every_action(file):
    assert set(get_args(Action)) <= set(re.findall(r"[\"`](\w+\.\w+)[\"`]", file.read_text()))
