"""Passwords as Argon2id hashes, and long random secrets as digests."""

import hashlib
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from threading import BoundedSemaphore

from argon2 import PasswordHasher
from argon2.exceptions import VerifyMismatchError

from steerfolio.checks import require
from steerfolio.services.errors import BusyError
from steerfolio.store.tables import folded

AT_ONCE, MOST_WAITING = 2, 6

# RFC 9106's second recommendation: 64 MB and three passes.
HASHER = PasswordHasher()

_working, _admitted = BoundedSemaphore(AT_ONCE), BoundedSemaphore(AT_ONCE + MOST_WAITING)


@contextmanager
def turn() -> Iterator[None]:
    """Hash only inside one: a flood of sign-ins must take neither all the memory nor all the threads."""
    if not _admitted.acquire(blocking=False):
        raise BusyError("Many people are signing in at once. Try again in a few seconds.", retry_after=2)
    try:
        with _working:
            yield
    finally:
        _admitted.release()


def require_fit(password: str, username: str) -> None:
    require(folded(password) != folded(username), "The password is the same as the username. Choose another.")


def hashed(password: str) -> str:
    return HASHER.hash(_canonical(password))


def matches(password: str, stored: str | None) -> bool:
    """Takes as long without a stored hash, so that the time does not tell who has an account."""
    if stored is None:
        hashed(password)
        return False
    try:
        return HASHER.verify(stored, _canonical(password))
    except VerifyMismatchError:
        return False


def digest(secret: str) -> str:
    """For secrets that are long and random, a fast hash is enough."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _canonical(password: str) -> str:
    """Keyboards differ in how they encode an accented letter."""
    return unicodedata.normalize("NFKC", password)
