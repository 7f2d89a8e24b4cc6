"""Holdings, trades, and a session carried on."""

from datetime import date
from typing import Annotated, Literal, Self
from uuid import UUID

from pydantic import Field, StrictBool, model_validator

from steerfolio.market.dataset import Notice
from steerfolio.market.holdings.words import Kind
from steerfolio.market.options import Decimal
from steerfolio.methods.breaches import Breach
from steerfolio.outcome.trades import Account
from steerfolio.services.schemas.base import Count, In, Name, Number, Out
from steerfolio.services.schemas.datasets import DatasetSummary
from steerfolio.services.schemas.places import Place
from steerfolio.services.schemas.portfolios import Point
from steerfolio.services.schemas.problems import ProblemIn
from steerfolio.services.schemas.sessions import Window

Shares = Annotated[int | float, Field(description="An integer when whole.")]


class HoldingsOptionsIn(In):
    kind: Kind | None = Field(None, description="What the bare numbers of lines with no header are.")
    decimal: Decimal | None = None
    total: Number | None = Field(None, description="The account's worth, to turn weights into shares.")
    matches: dict[str, str | None] = Field(
        {}, description="The dataset's asset for a symbol in the file, or null to leave it untouched."
    )


class MatchOut(Out):
    symbol: str
    name: str
    asset: str


class UntouchedOut(Out):
    symbol: str
    name: str
    shares: float | None
    value: float | None
    weight: float | None


class HoldingsOut(Out):
    weights: dict[str, float] = Field(description="For a problem's `holdings`. The rest is cash.")
    shares: dict[str, float] | None = Field(description="For trades. Null without a total or a price.")
    cash: float | None
    matched: list[MatchOut] = Field(description="Positions matched by a like name, or by `matches`.")
    untouched: list[UntouchedOut] = Field(description="Positions that the dataset lacks.")
    notices: list[Notice]


class AccountIn(In):
    shares: dict[str, Number] = Field({}, description="Held now. Those the dataset lacks are left untouched.")
    cash: Number = 0.0
    prices: dict[str, Number] | None = Field(None, description="In place of the dataset's last prices.")
    deposit: Number = Field(0.0, description="Cash added, or withdrawn if negative.")
    fractional: StrictBool = False
    lot: Count = Field(1, description="Shares are traded in multiples of this.")
    lots: dict[str, Count] = Field({}, description="By asset, in place of `lot`.")
    cost_rate: Number = Field(0.0, description="A fraction of each order's value.")
    fixed_cost: Number = Field(0.0, description="For each order.")
    least_order: Number = Field(0.0, description="The least value of an order.")
    volume_share: Number = Field(Account.volume_share, description="Of daily volume, for `days`.")

    def core(self) -> Account:
        stated = {name: getattr(self, name) for name in AccountIn.model_fields}
        stated["prices"] = self.prices or {}
        return Account(**stated)


class TradesIn(AccountIn):
    dataset: UUID
    weights: dict[str, Number] = Field(description="The target. What it leaves of 1 is kept as cash.")
    problem: ProblemIn | None = Field(None, description="For the objectives and limits after rounding.")

    @model_validator(mode="after")
    def _one_dataset(self) -> Self:
        if self.problem and self.problem.dataset != self.dataset:
            raise ValueError("The problem is on another dataset. Give the same one in both")
        return self


class TradesQuery(In):
    format: Literal["json", "csv", "xlsx"] = Field("json", description="A spreadsheet holds only the orders.")


class _Priced(Out):
    asset: str
    shares: Shares
    price: float
    price_date: date | None = Field(description="Null for a typed price.")


class OrderOut(_Priced):
    value: float = Field(description="Negative for a sale, as are the shares.")
    cost: float
    days: float | None = Field(description="To trade it at `volume_share` of the daily volume.")


class PositionOut(_Priced):
    weight: float = Field(description="Of the wealth after costs, cash included.")
    target: float


class TradesOut(Out):
    orders: list[OrderOut] = Field(description="Sales first, as they pay for the buys.")
    cash_left: float
    costs: float
    wealth: float = Field(description="Cash, the deposit, and the shares that the dataset has.")
    prices_date: date | None = Field(description="The latest among the dataset's prices that were used.")
    positions: list[PositionOut] = Field(description="After the orders.")
    distance: float = Field(description="The share of the wealth that is not where the target puts it.")
    proven: bool = Field(description="Whether no other orders can come closer.")
    untouched: dict[str, float]
    notices: list[Notice]
    after: Point | None = Field(None, description="With `problem`: the objectives of what is then invested.")
    breaches: list[Breach] = Field([], description="With `problem`: the limits that are then broken.")


class CarryIn(In):
    dataset: UUID | None = Field(None, description="The newer dataset. The session's own unless given.")
    holdings: dict[str, Number] | None = Field(
        None, description="Weights held now. Unless given, the decision as it has drifted since."
    )
    name: Name | None = None


class ChangesOut(Out):
    """A session's decision, beside that of the session which it came from."""

    session: UUID
    name: str
    dataset: DatasetSummary
    window: Window | None
    decision: Place
    weights: dict[str, float]
    then: Point = Field(description="The earlier decision, as it was estimated then.")
    now: Point | None = Field(description="The same weights, on this session's estimates.")
    sentence: str | None = Field(description="From `now` to this session's decision.")
    turnover: float = Field(description="Buys plus sales between the two decisions.")
    dropped: list[str] = Field(description="Assets held or named earlier, which this dataset lacks.")
