"""Headers that every answer carries."""

from base64 import b64encode
from hashlib import sha256

from starlette.types import ASGIApp, Message, Receive, Scope, Send

POLICY_HEADER = "content-security-policy"


def content_policy(*inline_scripts: bytes) -> str:
    """Only our own files run, and the scripts given. Plotly and Swagger UI need inline styles."""
    digests = "".join(f" 'sha256-{b64encode(sha256(script).digest()).decode()}'" for script in inline_scripts)
    return (
        f"default-src 'self'; script-src 'self'{digests}; style-src 'self' 'unsafe-inline'; "
        "img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'self'; "
        "frame-ancestors 'none'"
    )


_DEFAULTS = {
    b"x-content-type-options": b"nosniff",
    b"x-frame-options": b"DENY",
    b"referrer-policy": b"same-origin",
    b"cache-control": b"no-store",
    POLICY_HEADER.encode(): content_policy().encode(),
}


class SafeHeaders:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        defaults = _DEFAULTS.copy()
        if scope.get("path", "").startswith("/static"):
            # Modules are revalidated, so that an upgrade never mixes old with new. The rest may be private.
            defaults[b"cache-control"] = b"no-cache"
        if scope.get("scheme") == "https":
            defaults[b"strict-transport-security"] = b"max-age=31536000"

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                for name, _ in message["headers"]:
                    defaults.pop(name, None)
                message["headers"] = [*message["headers"], *defaults.items()]
            await send(message)

        await self._app(scope, receive, with_headers)
