"""Alembic's entry point. `steerfolio.store.migrate` hands it a connection that holds the set-up lock."""

from alembic import context

context.configure(connection=context.config.attributes["connection"])
with context.begin_transaction():
    context.run_migrations()
