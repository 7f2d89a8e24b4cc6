import numpy as np
import pytest

from steerfolio.engine.landscape import survey
from steerfolio.errors import BadRequestError
from steerfolio.methods.scalar import Asf, Bounded
from steerfolio.methods.steering import Footprint, Wish, distinct, first_step, steer, step_by
from steerfolio.model.model import build_model
from steerfolio.model.problem import Constraints
from tests.oracle import Oracle
from tests.problems import landscape_of, market, random_marks, random_problem, us300

BOLDER = {"return": "improve", "variance": "impair", "illiquidity": "keep"}
SAFER = {"return": "impair", "variance": "improve", "illiquidity": "keep"}


@pytest.fixture(scope="module")
def published(reference_data):
    return landscape_of(us300(reference_data), horizon=5)


@pytest.fixture(scope="module")
def small():
    return landscape_of(market(), constraints=Constraints(max_weight=0.2))


class Walk:
    def __init__(self, landscape, start=None):
        self.landscape, self.step = landscape, first_step(landscape)
        self.trail = [Footprint(None, self.step.emphasis, self.step.steps)]
        self.current = start or self.step.candidates[0].portfolio

    @property
    def z(self):
        return self.landscape.point(self.current.values)

    def go(self, marks, choose=lambda points: 0, **more):
        """Take a step and a candidate, and return how each candidate differs from where we stood."""
        before, self.step = self.z, steer(self.landscape, self.current, Wish(marks, **more), self.trail)
        self.trail.append(Footprint(marks, self.step.emphasis, self.step.steps))
        points = np.array([self.landscape.point(other.portfolio.values) for other in self.step.candidates])
        self.current = self.step.candidates[choose(points)].portfolio
        return points - before


def check_random_steps(landscape, seed, steps, start=None):
    random, walk, ids = np.random.default_rng(seed), Walk(landscape, start), landscape.model.ids
    oracle = Oracle(landscape.model.problem)
    for _ in range(steps):
        marks = random_marks(random, ids)
        changes = walk.go(
            marks, lambda points: random.integers(len(points)), step=random.choice([None, None, 8])
        )
        assert [candidate.q for candidate in walk.step.candidates] == [*range(1, len(ids) + 1)]
        assert changes[:, [marks[id] != "impair" for id in ids]].max() <= 2e-9
        assert changes[:, [marks[id] == "improve" for id in ids]].min() <= -1e-4 or walk.step.message
        assert oracle.miss(walk.current.weights) < 1e-7


@pytest.mark.parametrize("seed", range(8))
def test_no_marked_objective_gets_worse_on_us300(published, seed):
    check_random_steps(published, seed, 15, published.corners[seed] if seed < 3 else None)


@pytest.mark.parametrize("seed", range(8))
def test_no_marked_objective_gets_worse_under_any_limits(seed):
    holdings = {"min_assets": 6, "max_assets": 10, "min_position": 0.02} if seed % 2 else {}
    check_random_steps(survey(build_model(random_problem(seed, 3, **holdings))), seed, 3)


def test_a_simulated_investor_reaches_a_hidden_target(published):
    random, ids, reached = np.random.default_rng(0), published.model.ids, 0
    for _ in range(60):
        emphasis = dict(zip(ids, random.dirichlet([2, 2, 2]), strict=True))
        target, walk = published.point(Asf(1, emphasis).solve(published).portfolio.values), Walk(published)
        for _ in range(8):
            if np.abs(walk.z - target).max() <= 0.02:
                break
            marks = dict(zip(ids, np.where(walk.z > target, "improve", "impair").tolist(), strict=True))
            walk.go(marks, lambda points, target=target: np.abs(points - target).max(axis=1).argmin())
        reached += np.abs(walk.z - target).max() <= 0.02
    assert reached >= 54


def test_anchored_candidates_solve_the_stated_problem(small):
    walk = Walk(small)
    before, oracle = walk.z, Oracle(small.model.problem)
    changes = walk.go(BOLDER)
    emphasis = np.array([1 / 1.5, 1.5, 1]) / before
    assert list(walk.step.weights.values()) == pytest.approx(emphasis / small.scale)
    z = oracle.scaled(small.ideal, small.nadir)
    assert emphasis @ (before + changes[2]) == pytest.approx(
        oracle.minimum(emphasis @ z, [z[1:] <= before[1:]])
    )


def test_a_step_shrinks_when_its_mark_reverses_but_stays_visible(small):
    walk = Walk(small)
    walk.go(BOLDER)
    walk.go(SAFER)
    assert walk.step.steps == pytest.approx({"variance": 1.5**0.5, "return": 1.5**0.5, "illiquidity": 1.5})
    for marks in [BOLDER, SAFER] * 10:
        assert np.abs(walk.go(marks)).max() > 1e-3


def test_a_step_away_from_an_end_of_the_frontier_can_be_seen(small):
    marks = {"return": "impair", "variance": "improve", "illiquidity": "impair"}
    assert np.abs(Walk(small, small.corners[1]).go(marks)).max() >= 0.01


@pytest.mark.parametrize(
    ("optimize", "marks", "why"),
    [
        ("return", ("impair", "improve", "impair"), "Return is already at the best"),
        ("return", ("improve", "keep", "impair"), "Risk cannot improve from here: return would have to give"),
        ("variance", ("improve", "improve", "impair"), "Risk is already at the best"),
    ],
)
def test_a_wish_that_cannot_be_met_says_why(small, optimize, marks, why):
    walk = Walk(small, Bounded(optimize).solve(small).portfolio)
    assert np.abs(walk.go(dict(zip(small.model.ids, marks, strict=True)))).max() < 1e-3
    assert why in walk.step.message
    assert distinct(small, walk.step.candidates) == [0, 0, 0]


def test_two_objectives_that_only_trade_with_each_other_say_so(small):
    walk = Walk(small, Bounded("variance", {"return": small.centre.values["return"]}).solve(small).portfolio)
    walk.go({"variance": "improve", "return": "improve", "illiquidity": "impair"})
    assert "Risk and return cannot improve together" in walk.step.message


def test_the_plain_rule_doubles_and_halves(small):
    walk = Walk(small)
    for _ in range(2):
        walk.go(BOLDER, rule="plain")
    assert walk.step.emphasis == {"variance": 0.25, "return": 4, "illiquidity": 1}
    assert walk.current.values == pytest.approx(Asf(1, walk.step.emphasis).solve(small).portfolio.values)


def test_levels_say_how_far_to_go(small):
    walk = Walk(small)
    levels = small.natural(walk.z + np.array([0.01, -0.05, 0]))
    assert walk.go(BOLDER, levels={"return": levels["return"]})[:, 1] == pytest.approx(-0.05, abs=1e-6)
    assert walk.step.message is None
    walk = Walk(small)
    changes = walk.go(BOLDER, levels={"variance": levels["variance"], "return": small.ideal["return"]})
    assert changes[:, 0] == pytest.approx(0.01, abs=1e-5)
    assert "out of reach" in walk.step.message


def test_a_method_is_a_step_too(small):
    step = step_by(small, small.centre, Asf(2, {"return": 3}))
    assert [candidate.q for candidate in step.candidates] == [2]
    assert step.emphasis == pytest.approx({"variance": 1, "return": 3, "illiquidity": 1})


@pytest.mark.parametrize(
    ("wish", "cause"),
    [
        ({"marks": {"return": "impair"}}, "Nothing is marked to improve"),
        ({"marks": {"return": "improve", "variance": "keep"}}, "Nothing may give"),
        ({"marks": {"return": "improve", "esg": "impair"}}, "Unknown objective 'esg'"),
        ({"marks": BOLDER, "step": 1}, "above 1"),
        ({"marks": BOLDER, "levels": {"illiquidity": 1e-7}}, "has a level"),
        ({"marks": BOLDER, "levels": {"return": -0.01}}, "no better than now"),
        ({"marks": BOLDER, "levels": {"variance": 0.0}}, "better than now"),
    ],
)
def test_a_bad_wish_is_refused_with_its_cause(small, wish, cause):
    with pytest.raises(BadRequestError, match=cause):
        steer(small, small.centre, Wish(**wish), [])
