"""One page of a query, with the size of the whole."""

from collections.abc import Sequence
from typing import TypeVar

from sqlalchemy import Select, func, select

from steerfolio.store.database import Transaction

Row = TypeVar("Row")


def page_of(db: Transaction, query: Select[Row], limit: int, offset: int) -> tuple[Sequence[Row], int]:
    total = db.execute(select(func.count()).select_from(query.order_by(None).subquery())).scalar_one()
    return db.scalars(query.limit(limit).offset(offset)).all(), total
