"""What an install is told, through `STEERFOLIO_*` variables."""

import os
from pathlib import Path

from pydantic import PositiveInt, SecretStr, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from steerfolio.market.options import Limits

MEGABYTE = 10**6


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="STEERFOLIO_", env_ignore_empty=True, hide_input_in_errors=True
    )

    data_dir: Path = Path("~/.steerfolio")
    database_url: SecretStr | None = None
    admin_token: SecretStr | None = None
    dask_url: str | None = None
    workers: PositiveInt = min(os.cpu_count() or 1, 8)
    max_upload_mb: PositiveInt = Limits.bytes // MEGABYTE
    max_assets: PositiveInt = Limits.assets
    max_cells: PositiveInt = Limits.cells
    cache_mb: PositiveInt = 1000

    @field_validator("admin_token")
    @classmethod
    def _long_enough(cls, token: SecretStr | None) -> SecretStr | None:
        if token is not None and len(token) < 32:
            raise ValueError("It needs at least 32 characters. Make one with `openssl rand -hex 32`")
        return token

    @property
    def limits(self) -> Limits:
        return Limits(bytes=self.max_upload_mb * MEGABYTE, assets=self.max_assets, cells=self.max_cells)
