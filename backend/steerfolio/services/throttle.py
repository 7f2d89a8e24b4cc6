"""A limit on guessing passwords. It is kept in the database, so all servers count together.

Names count whether or not a user has them. The tight limit is on a name at one address, so that a stranger
cannot shut a user out with a few guesses.
"""

from datetime import timedelta
from math import ceil

from steerfolio.services.errors import TooManyRequestsError
from steerfolio.services.passwords import digest
from steerfolio.store import sign_ins
from steerfolio.store.database import Transaction
from steerfolio.store.tables import FailedSignInRow, folded, now

WINDOW = timedelta(minutes=15)
MOST_FOR_BOTH, MOST_FOR_NAME, MOST_FOR_ADDRESS = 5, 30, 100


def admit(db: Transaction, username: str, address: str) -> None:
    name, start = _key(username), now() - WINDOW
    failures = sign_ins.failures(db, name, address, start)
    for_name = [row for row in failures if row.name_digest == name]
    counts = (
        ([row for row in for_name if row.address == address], MOST_FOR_BOTH),
        (for_name, MOST_FOR_NAME),
        ([row for row in failures if row.address == address], MOST_FOR_ADDRESS),
    )
    if waits := [rows[most - 1].created_at - start for rows, most in counts if len(rows) >= most]:
        seconds = ceil(max(waits).total_seconds())
        minutes = "a minute" if seconds <= 60 else f"{ceil(seconds / 60)} minutes"
        raise TooManyRequestsError(f"There were too many wrong passwords. Try again in {minutes}.", seconds)


def count_failure(db: Transaction, username: str, address: str) -> None:
    sign_ins.forget_before(db, now() - WINDOW)
    db.add(FailedSignInRow(name_digest=_key(username), address=address))


def forgive(db: Transaction, username: str, address: str | None = None) -> None:
    """The failures for a name from one address, or from all."""
    sign_ins.forget(db, _key(username), address)


def _key(username: str) -> str:
    return digest(folded(username))
