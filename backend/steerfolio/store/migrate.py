"""Bring a database to this release's schema."""

from functools import cache

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection

from steerfolio import resources
from steerfolio.errors import SteerfolioError
from steerfolio.store.database import Database

VERSION_TABLE = "alembic_version"


class NewerDatabaseError(SteerfolioError):
    code = "newer_database"


def migrate(database: Database) -> None:
    if is_current(database):
        return
    with database.changing_schema() as connection:
        revision_of(connection)  # A newer server may have had the lock first.
        upgrade(connection)


def is_current(database: Database) -> bool:
    with database.reading() as db:
        return revision_of(db.connection()) == revisions()[-1]


@cache
def revisions() -> tuple[str, ...]:
    """Those that this release knows, the oldest first."""
    scripts = ScriptDirectory.from_config(_config()).walk_revisions()
    return tuple(script.revision for script in scripts)[::-1]


def revision_of(connection: Connection) -> str | None:
    """None for a database that has no tables of ours. One from a newer release is refused."""
    revision = MigrationContext.configure(connection).get_current_revision()
    if revision is not None and revision not in revisions():
        raise NewerDatabaseError(
            f"A newer release wrote this database (revision {revision}; this release knows up to "
            f"{revisions()[-1]}). Upgrade Steerfolio, or restore an older backup into an empty database."
        )
    return revision


def upgrade(connection: Connection, revision: str = "head") -> None:
    config = _config()
    config.attributes["connection"] = connection
    command.upgrade(config, revision)


def _config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(resources.migrations()).replace("%", "%%"))
    return config
