"""What an install is told, through `STEERFOLIO_*` variables."""

import os
import re
from ipaddress import ip_network
from pathlib import Path
from typing import Annotated

from pydantic import BeforeValidator, Field, PositiveInt, SecretStr, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from steerfolio.market.options import Limits

MEGABYTE = 10**6


def _split(value: object) -> object:
    return value.replace(",", " ").split() if isinstance(value, str) else value


CommaSeparated = Annotated[tuple[str, ...], NoDecode, BeforeValidator(_split)]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="STEERFOLIO_", env_ignore_empty=True, hide_input_in_errors=True
    )

    data_dir: Path = Path("~/.steerfolio")
    database_url: SecretStr | None = None
    admin_token: SecretStr | None = None
    metrics_token: SecretStr | None = None
    dask_url: str | None = None
    # One core is left to steering: beside a worker on every core, its slowest steps take twice as long.
    workers: PositiveInt = min(max((os.cpu_count() or 1) - 1, 1), 8)
    allowed_hosts: CommaSeparated = ()
    trusted_proxies: CommaSeparated = ("127.0.0.1", "::1")
    max_upload_mb: PositiveInt = Limits.bytes // MEGABYTE
    max_assets: PositiveInt = Limits.assets
    max_cells: PositiveInt = Limits.cells
    max_solve_seconds: float = Field(120, gt=0, allow_inf_nan=False)
    max_jobs_per_user: PositiveInt = 10
    max_requests_per_second: PositiveInt = 1000
    cache_mb: PositiveInt = 1000

    @field_validator("admin_token", "metrics_token")
    @classmethod
    def _long_enough(cls, token: SecretStr | None) -> SecretStr | None:
        if token is not None and len(token) < 32:
            raise ValueError("It needs at least 32 characters. Make one with `openssl rand -hex 32`")
        return token

    @field_validator("allowed_hosts")
    @classmethod
    def _names(cls, hosts: tuple[str, ...]) -> tuple[str, ...]:
        for host in hosts:
            if not re.fullmatch(r"[\w.-]+", host, re.ASCII):
                raise ValueError("Give names such as steerfolio.example.com, without a scheme, port or *")
        return hosts

    @field_validator("trusted_proxies")
    @classmethod
    def _networks(cls, proxies: tuple[str, ...]) -> tuple[str, ...]:
        try:
            return tuple(str(ip_network(proxy)) for proxy in proxies)
        except ValueError:
            raise ValueError("Give addresses or networks, such as 10.0.0.5 or 10.0.0.0/24") from None

    @property
    def limits(self) -> Limits:
        return Limits(bytes=self.max_upload_mb * MEGABYTE, assets=self.max_assets, cells=self.max_cells)

    def database(self) -> str | Path:
        """A URL, or else the SQLite file."""
        if self.database_url:
            return self.database_url.get_secret_value()
        return self.data_dir.expanduser().resolve() / "steerfolio.db"
