"""What helps an investor to choose a move: bounds on it, a preview of it, and its price."""

from pydantic import Field

from steerfolio.methods.concessions.box import UpperShell
from steerfolio.methods.tradeoffs import Kind
from steerfolio.services.schemas.base import Count, Out, Values
from steerfolio.services.schemas.methods import Direction
from steerfolio.services.schemas.problems import ProblemIn
from steerfolio.services.schemas.sessions import PlaceQuery


class BoundsIn(Direction):
    problem: ProblemIn
    rounds: Count | None = Field(None, description="Of pairwise mixing, 1 to 30. More narrow the bounds.")
    shell: UpperShell = Field("certified", description="`shifted` is the paper's, and proves nothing.")


class BoundsOut(Out):
    """lower ≤ value ≤ upper, for variance and return. The ray leaves `origin` in the direction `tau`."""

    lower: Values
    upper: Values
    origin: Values
    tau: Values
    certified: bool


class PathQuery(PlaceQuery):
    objective: str | None = Field(None, description="The one to drag. The session's first by default.")
    locked: list[str] = Field([], description="Those that may get no worse.")


class PathOut(Out):
    """What a drag gives at ascending levels. Between them interpolate linearly; beyond them, clamp."""

    levels: list[float]
    values: dict[str, list[float]] = Field(description="By objective, one value for each level.")
    approximate: bool = Field(description="If false, a preview is within 1% of each range of the answer.")


class TradeOffOut(Out):
    """What a little more of `gain` costs in `cost`, with the other objectives no worse."""

    gain: str
    cost: str
    kind: Kind
    rate: float | None = Field(description="In values. Null where `cost` alone buys no more of `gain`.")
    figure_rate: float | None = Field(description="The same in figures.")
    sentence: str
