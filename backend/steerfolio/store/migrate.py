"""Bring a database to this release's schema."""

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from steerfolio import resources
from steerfolio.errors import SteerfolioError
from steerfolio.store.database import Database


class NewerDatabaseError(SteerfolioError):
    code = "newer_database"


def migrate(database: Database) -> None:
    config = Config()
    config.set_main_option("script_location", str(resources.migrations()).replace("%", "%%"))
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    with database.setting_up() as db:
        revision = MigrationContext.configure(db.connection()).get_current_revision()
        if revision is not None and revision not in known:
            raise NewerDatabaseError(
                f"A newer release wrote this database (revision {revision}). Upgrade Steerfolio."
            )
        config.attributes["connection"] = db.connection()
        command.upgrade(config, "head")
