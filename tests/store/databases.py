"""Empty databases: SQLite, or PostgreSQL when STEERFOLIO_TEST_POSTGRES names a server to create them on."""

import os
from contextlib import contextmanager
from uuid import uuid4

from sqlalchemy import create_engine, make_url


@contextmanager
def empty_database(folder):
    server = os.environ.get("STEERFOLIO_TEST_POSTGRES")
    if not server:
        yield f"sqlite:///{folder / 'test.db'}"
        return
    url, name = make_url(server).set(drivername="postgresql+psycopg"), f"steerfolio_test_{uuid4().hex}"
    engine = create_engine(url, isolation_level="AUTOCOMMIT")
    with engine.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
        try:
            yield url.set(database=name).render_as_string(hide_password=False)
        finally:
            connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")
    engine.dispose()
