"""The Host check. In DNS rebinding, another site points a name of its own at this server."""

from collections.abc import Iterable
from functools import lru_cache
from ipaddress import ip_address
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from steerfolio.api.problems import problem
from steerfolio.api.routes.operations import PROBES

_UNKNOWN = "This server does not answer to that name. If it should, add the name to STEERFOLIO_ALLOWED_HOSTS."


class KnownHosts:
    """An IP address is always good, as nobody can rebind one. Probes tell nothing, and take any name."""

    def __init__(self, app: ASGIApp, names: Iterable[str]) -> None:
        self._app = app
        self._names = {name.lower().removesuffix(".") for name in names} | {"localhost"}
        self._known = lru_cache(32)(self._is_known)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        checked = scope["type"] == "http" and scope["path"] not in PROBES
        if checked and not self._known(Headers(scope=scope).get("host", "")):
            await problem(400, "unknown_host", _UNKNOWN)(scope, receive, send)
        else:
            await self._app(scope, receive, send)

    def _is_known(self, host: str) -> bool:
        try:
            parts = urlsplit(f"//{host}")
            name = (parts.hostname or "").removesuffix(".")
            plain = parts.netloc == host and parts.username is None
            return plain and (name in self._names or bool(ip_address(name)))
        except ValueError:
            return False
