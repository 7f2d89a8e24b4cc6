"""Answers that need no session, and the landscapes that all answers start from."""

from steerfolio.engine.landscape import Landscape, survey
from steerfolio.market.dataset import Dataset
from steerfolio.methods.concessions import bounds
from steerfolio.methods.frontier import adjustable_weights
from steerfolio.model.covariance import KEPT_CELLS, MOST_DENSE
from steerfolio.model.model import build_model
from steerfolio.services.cache import Cache
from steerfolio.services.datasets import Datasets, size_of
from steerfolio.services.memory import bytes_beside
from steerfolio.services.schemas.moves import BoundsIn, BoundsOut
from steerfolio.services.schemas.portfolios import FrontierIn, FrontierOut, PortfolioOut, SolveIn, SolveOut
from steerfolio.services.schemas.problems import ProblemIn

_LATER_BYTES, _LATER_BYTES_PER_ASSET = 50_000, 500  # tables that are built when first used


class Solving:
    def __init__(self, datasets: Datasets, cache: Cache) -> None:
        self._datasets = datasets
        self._cache = cache

    def solve(self, request: SolveIn) -> SolveOut:
        method = request.method.core()
        landscape = self.checked_landscape(request.problem).with_solver(request.solver)
        solution = method.solve(landscape)
        return SolveOut(
            portfolio=PortfolioOut.of(landscape.model, solution.portfolio),
            ideal=landscape.ideal,
            nadir=landscape.nadir,
            weights=solution.weights,
            reference=solution.reference,
            message=solution.message,
            notices=list(landscape.model.notices),
        )

    def frontier(self, request: FrontierIn) -> FrontierOut:
        landscape = self.checked_landscape(request.problem)
        frontier = adjustable_weights(landscape, request.points)
        return FrontierOut(
            portfolios=[PortfolioOut.of(landscape.model, portfolio) for portfolio in frontier.portfolios],
            triangles=list(frontier.triangles),
            notices=list(landscape.model.notices),
        )

    def bounds(self, request: BoundsIn) -> BoundsOut:
        concessions, landscape = request.core(), self.checked_landscape(request.problem)
        box = bounds(landscape, concessions.direction(landscape), request.rounds, request.shell)
        return BoundsOut.model_validate(box)

    def checked_landscape(self, problem: ProblemIn) -> Landscape:
        """For a problem from outside, whose dataset may be gone though it is still in the cache."""
        self._datasets.require(problem.dataset)
        return self.landscape(problem)

    def landscape(self, problem: ProblemIn) -> Landscape:
        def surveyed() -> Landscape:
            return survey(build_model(problem.core(self._datasets.load(problem.dataset))))

        key = ("landscape", problem.model_dump_json())
        return self._cache.get(key, surveyed, landscape_size, _its_dataset)


def landscape_size(landscape: Landscape) -> int:
    """What it holds beside its dataset, and what steering may add to that."""
    model = landscape.model
    count = len(model.assets)
    rows = 8 * min(count**2, KEPT_CELLS) if count > MOST_DENSE and "variance" in model.ids else 0
    later = rows + _LATER_BYTES + _LATER_BYTES_PER_ASSET * count
    return bytes_beside(landscape, model.problem.dataset) + later


def _its_dataset(landscape: Landscape) -> tuple[Dataset, int]:
    dataset = landscape.model.problem.dataset
    return dataset, size_of(dataset)
