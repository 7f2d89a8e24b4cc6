"""Users who are made and signed in as real ones are."""

from dataclasses import dataclass
from itertools import count
from uuid import uuid4

import httpx
import pytest
from argon2 import PasswordHasher

from steerfolio.services import passwords
from tests.api.helpers import answer

PASSWORD = "plum tree at noon"

_hosts = count(1)


@pytest.fixture(scope="module", autouse=True)
def quick_hashes():
    """Real Argon2, at its least cost. Import it into a module that makes many users."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(passwords, "HASHER", PasswordHasher(time_cost=1, memory_cost=8, parallelism=1))
        yield


def elsewhere():
    """Headers that make the loopback a proxy for a new sender, whose failures count for no other test."""
    return {"X-Forwarded-For": f"2001:db8::{next(_hosts):x}"}


@dataclass(frozen=True)
class Person:
    """Calls the API with their own headers, over a connection that others use too."""

    client: httpx.Client
    headers: dict
    id: str = ""
    name: str = ""

    def request(self, method, path, headers=None, **options):
        response = self.client.request(method, path, headers=self.headers | (headers or {}), **options)
        self.client.cookies.clear()
        return response

    def __getattr__(self, method):
        return lambda path, **options: self.request(method.upper(), path, **options)

    def sign_in(self, name=None, password=PASSWORD, headers=None):
        body = {"username": name or self.name, "password": password}
        return self.post("/login", json=body, headers=headers)

    def again(self, password=PASSWORD):
        """In another browser."""
        response = Person(self.client, elsewhere()).sign_in(self.name, password)
        cookie = {"Cookie": f"steerfolio={response.cookies['steerfolio']}"}
        return Person(self.client, elsewhere() | cookie, answer(response)["id"], self.name)

    def script(self, name="Script"):
        token = answer(self.post("/tokens", json={"name": name}), 201)
        return Person(self.client, {"Authorization": f"Bearer {token['token']}"}, token["id"], name)


def person(admin, visitor, role="investor", name=None):
    body = {"username": name or uuid4().hex, "password": PASSWORD, "role": role}
    return Person(visitor, {}, name=answer(admin.post("/users", json=body), 201)["username"]).again()


def share(owner, session, viewer):
    return answer(owner.post(f"/sessions/{session['id']}/shares", json={"username": viewer.name}), 201)
