"""Holdings in and orders out. Nothing here is stored."""

from uuid import UUID

from steerfolio.market.dataset import Dataset
from steerfolio.market.options import Upload
from steerfolio.outcome.prices import staleness
from steerfolio.outcome.review import after_rounding
from steerfolio.outcome.trades import plan_trades
from steerfolio.services.choices import asset_labels
from steerfolio.services.exports import Format, orders_table, plain_labels, written
from steerfolio.services.install import Install
from steerfolio.services.schemas.outcomes import HoldingsOptionsIn, HoldingsOut, TradesIn, TradesOut
from steerfolio.services.schemas.portfolios import Point
from steerfolio.store.tables import now


def holdings(
    install: Install, dataset_id: UUID, file: Upload, options: HoldingsOptionsIn | None
) -> HoldingsOut:
    from steerfolio.outcome.holdings import HoldingsOptions, read_holdings

    stated = HoldingsOptions(**options.stated()) if options else None
    return HoldingsOut.model_validate(read_holdings(file, stored_dataset(install, dataset_id), stated))


def trades(install: Install, request: TradesIn) -> TradesOut:
    dataset = stored_dataset(install, request.dataset)
    planned = plan_trades(dataset, request.weights, request.core())
    answer = TradesOut.model_validate(planned)
    answer.notices[:0] = staleness(dataset, planned.prices_date, now().date())
    if request.problem:
        model = install.solving.landscape(request.problem).model
        values, answer.breaches = after_rounding(model, planned)
        answer.after = Point.at(model, values) if values else None
    return answer


def orders_file(install: Install, request: TradesIn, format: Format) -> tuple[str, bytes]:
    dataset = stored_dataset(install, request.dataset)
    orders = plan_trades(dataset, request.weights, request.core()).orders
    labels = plain_labels(asset_labels(dataset))
    name = "orders (simulated)" if dataset.simulated else "orders"
    return name, written(orders_table(orders, labels), format)


def stored_dataset(install: Install, dataset_id: UUID) -> Dataset:
    install.datasets.require(dataset_id)
    return install.datasets.load(dataset_id)
