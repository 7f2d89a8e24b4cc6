"""A decision as one HTML page that needs nothing else, and prints."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from string import ascii_uppercase
from typing import TYPE_CHECKING, Any
from uuid import UUID

from steerfolio.checks import listed
from steerfolio.market.archive import fingerprint
from steerfolio.model.display import Display, day, sentence
from steerfolio.model.limits import limits_of
from steerfolio.model.model import Model
from steerfolio.outcome.charts import Chart, line_chart
from steerfolio.outcome.review import risk_shares
from steerfolio.services import trading
from steerfolio.services.decisions import Decided, decided, file_name, landscape_of
from steerfolio.services.install import Install
from steerfolio.services.schemas.accounts import User
from steerfolio.services.schemas.methods import MethodIn
from steerfolio.services.schemas.outcomes import AccountIn, TradesIn
from steerfolio.services.schemas.places import Place
from steerfolio.services.schemas.sessions import IterationOut, SessionOut
from steerfolio.store.tables import Document, now

if TYPE_CHECKING:
    from jinja2 import Template

_MARKS = {"improve": "to improve", "keep": "to keep", "impair": "to give on"}
_METHODS = {
    "asf": "balanced the objectives with a stated emphasis",
    "weighted_sum": "took the best weighted sum of the objectives",
    "bounded": "optimised one objective, with limits on others",
    "utility": "asked for the most gain over a portfolio to beat",
    "concessions": "conceded from the best values in stated proportions",
    "go_to": "picked a point on the frontier",
    "between": "looked between two portfolios",
    "portfolio": "opened a portfolio from elsewhere",
}


def report(install: Install, user: User, session_id: UUID, account: AccountIn | None) -> tuple[str, bytes]:
    """With orders if there is an account, and with the latest backtest and resampling of this decision."""
    found = decided(install, user, session_id)
    session, weights = found.session, found.portfolio.weights
    model = landscape_of(install, session).model
    target = {"dataset": session.dataset.id, "weights": weights, "problem": session.problem}
    backtest, risks = _study(install, user, found, "backtest"), risk_shares(model, weights)
    page = _template().render(
        session=session,
        portfolio=found.portfolio,
        displays=model.displays,
        today=now().date(),
        fingerprint=fingerprint(model.problem.dataset),
        usable=len(model.equal_weights()),
        limits=_limits(model),
        path=_path(session, found.place, model.displays),
        risks=risks,
        sectors=_by_sector(session, weights, risks),
        account=account,
        trades=account and trading.trades(install, TradesIn.model_validate(dict(account) | target)),
        backtest=backtest,
        charts=backtest and _charts(backtest),
        resampled=_study(install, user, found, "resample"),
    )
    return file_name(session, "report"), page.encode()


@cache
def _template() -> "Template":
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader("steerfolio.outcome", "report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["day"] = day
    environment.filters["percent"] = lambda share, digits=1: f"{share:z.{digits}%}".replace("-", "−")
    environment.filters["weight"] = lambda share: "<0.1%" if 0 < share < 0.0005 else f"{share:.1%}"
    environment.filters["money"] = lambda amount: f"{amount:z,.2f}".replace("-", "−")
    environment.filters["shares"] = lambda count: f"{count:,.6f}".rstrip("0").rstrip(".")
    return environment.get_template("report.html")


def _study(install: Install, user: User, found: Decided, kind: str) -> Document | None:
    """A job belongs to a decision if it was given its weights, or the emphasis and q that lead to them."""
    session, preference = found.session, found.preference
    job = install.jobs.latest(user, session.id, kind, {"weights": preference.weights})
    if job is None and (job := install.jobs.latest(user, session.id, kind, {"weights": None})):
        method, ones = preference.method(landscape_of(install, session)), dict.fromkeys(session.ideal, 1.0)
        options = job.model_dump()["options"]
        if (ones | options["emphasis"], options["q"]) != (ones | dict(method.emphasis), method.q):
            return None
    return job.model_dump(mode="json")["result"] if job else None


def _limits(model: Model) -> list[str]:
    limits = model.problem.constraints
    words = [limit.words(model.region) for limit in limits_of(limits) if limit.kind != "exclude"]
    words += [f"never hold {listed(limits.exclude, 100)}"] * bool(limits.exclude)
    return [sentence(text) for text in words]


def _path(session: SessionOut, place: Place | None, displays: Mapping[str, Display]) -> list[tuple[str, str]]:
    """Each step from the start to the decision: its name, and what was asked and came of it."""
    steps = []
    while place is not None:
        iteration = session.iterations[place.iteration]
        name = (
            f"{f'Step {place.iteration}' if place.iteration else 'Start'} {ascii_uppercase[place.candidate]}"
        )
        told = _wish(iteration, displays), iteration.candidates[place.candidate].sentence, iteration.message
        steps.append((name, " ".join(filter(None, told))))
        place = iteration.origin
    return steps[::-1]


def _wish(iteration: IterationOut, displays: Mapping[str, Display]) -> str:
    if iteration.method:
        return f"You {_way(iteration.method, displays)}."
    if not iteration.marks:
        return "You began at the compromise that favours no objective."
    levels, wishes = iteration.levels or {}, []
    for mark, verb in _MARKS.items():
        words = [
            shown.word + (f" (as far as {shown.text(levels[id])})" if id in levels else "")
            for id, shown in displays.items()
            if iteration.marks.get(id, "keep") == mark
        ]
        wishes += [f"{verb} {listed(words)}"] * bool(words)
    return f"You asked {listed(wishes)}."


def _way(method: MethodIn, displays: Mapping[str, Display]) -> str:
    def at(values: Mapping[str, float]) -> str:
        return listed(
            f"{shown.word} {shown.text(values[id])}" for id, shown in displays.items() if id in values
        )

    if method.name == "asf" and method.reference:
        return f"aimed for {at(method.reference)}"
    if method.name == "drag":
        return f"dragged to {at({method.objective: method.level})}"
    return _METHODS.get(method.name, "took another way")


def _by_sector(
    session: SessionOut, weights: Mapping[str, float], risks: Mapping[str, float]
) -> Sequence[tuple[str, float, float]]:
    members = defaultdict(list)
    for asset in weights:
        members[session.assets[asset].sector if asset in session.assets else None].append(asset)
    rows = [
        (sector or "No sector given", sum(weights[a] for a in assets), sum(risks[a] for a in assets))
        for sector, assets in members.items()
    ]
    return sorted(rows, key=lambda row: -row[1]) if any(members) else []


def _charts(backtest: Mapping[str, Any]) -> dict[str, Chart]:
    dates, strategies = [day(date) for date in backtest["dates"]], backtest["strategies"].items()
    growth = {name: strategy["growth"] for name, strategy in strategies}
    falls = {name: [-fall for fall in strategy["drawdown"]] for name, strategy in strategies}
    return {
        "Growth of 1, after costs": line_chart(dates, growth, 190, lambda value: f"{value:.4g}"),
        "Drawdown": line_chart(dates, falls, 120, lambda value: f"{100 * value:.3g}%".replace("-", "−")),
    }
