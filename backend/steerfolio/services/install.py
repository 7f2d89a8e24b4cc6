"""The services of one install, joined to its database."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from importlib.util import find_spec

from steerfolio.checks import require
from steerfolio.jobs.engine import Engine, LocalEngine
from steerfolio.jobs.runner import Runner
from steerfolio.services.accounts import Accounts
from steerfolio.services.audit import Audit
from steerfolio.services.cache import Cache
from steerfolio.services.datasets import Datasets
from steerfolio.services.jobs import Jobs
from steerfolio.services.sessions import Sessions
from steerfolio.services.shares import Shares
from steerfolio.services.solving import Solving
from steerfolio.services.steering import Steering
from steerfolio.services.tokens import Tokens
from steerfolio.services.users import Users
from steerfolio.services.work import AssignedWork
from steerfolio.settings import MEGABYTE, Settings
from steerfolio.store.database import Database
from steerfolio.store.migrate import migrate


@dataclass(frozen=True)
class Install:
    database: Database
    accounts: Accounts
    tokens: Tokens
    users: Users
    audit: Audit
    datasets: Datasets
    solving: Solving
    sessions: Sessions
    shares: Shares
    steering: Steering
    jobs: Jobs


@contextmanager
def open_install(settings: Settings) -> Iterator[Install]:
    """Migrates the database, and adds the first admin and the demo dataset where they are missing."""
    with closing(Database(settings.database())) as database:
        migrate(database)
        cache = Cache(settings.cache_mb * MEGABYTE)
        token = settings.admin_token
        accounts = Accounts(database, token.get_secret_value() if token else None)
        accounts.add_first_admin()
        datasets = Datasets(database, cache, settings.limits)
        datasets.add_demo()
        solving = Solving(datasets, cache)
        yield Install(
            database,
            accounts,
            Tokens(database),
            Users(database),
            Audit(database),
            datasets,
            solving,
            Sessions(database, solving),
            Shares(database),
            Steering(database, solving, cache),
            Jobs(
                database,
                solving,
                Runner(database, _engine(settings), AssignedWork),
                settings.max_jobs_per_user,
            ),
        )


def _engine(settings: Settings) -> Callable[[], Engine]:
    if not (url := settings.dask_url):
        return lambda: LocalEngine(settings.workers)
    require(
        find_spec("distributed"),
        "STEERFOLIO_DASK_URL is set, but Dask is not installed. Install Steerfolio with its extra 'cluster'.",
    )
    from steerfolio.jobs.cluster import ClusterEngine

    return lambda: ClusterEngine(url)
