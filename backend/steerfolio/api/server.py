"""Run the application on a socket."""

import gc
import logging
import os
import socket

import uvicorn
from sqlalchemy.exc import SQLAlchemyError
from threadpoolctl import threadpool_limits

from steerfolio.api.app import create_app
from steerfolio.api.routes.accounts import SIGN_IN
from steerfolio.errors import SteerfolioError
from steerfolio.services.accounts import FIRST_ADMIN
from steerfolio.services.install import open_install
from steerfolio.settings import Settings


def serve(settings: Settings, host: str, port: int) -> None:
    _one_blas_thread()
    try:
        with _bound(host, port) as listener, open_install(settings) as install:
            config = uvicorn.Config(create_app(install), server_header=False, timeout_graceful_shutdown=30)
            logging.getLogger("uvicorn.access").addFilter(_hide_sign_in_code)
            # Listen before the link is printed: a click then waits in the queue, however early it comes.
            listener.listen(config.backlog)
            link = f"{_address(listener)}{SIGN_IN}?code={install.accounts.issue(FIRST_ADMIN, 'link')}"
            print(
                f"Steerfolio is running. Sign in with this link, good for 24 hours:\n\n  {link}\n", flush=True
            )
            # The libraries' objects never die, and a collection that visits them all stalls every request.
            gc.freeze()
            uvicorn.Server(config).run([listener])
    except SQLAlchemyError as error:
        cause = str(error.args[0]).strip()
        raise SteerfolioError(
            f"Cannot open the database: {cause}\nCheck STEERFOLIO_DATABASE_URL or --data-dir."
        ) from None


def _one_blas_thread() -> None:
    """The matrices are small, and requests share the cores. The variable reaches libraries loaded later."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    threadpool_limits(1)


def _bound(host: str, port: int) -> socket.socket:
    try:
        # With the protocol named, asyncio turns off Nagle's algorithm, which delays answers by 40 ms.
        family, kind, protocol, _, address = socket.getaddrinfo(host, port, proto=socket.IPPROTO_TCP)[0]
        listener = socket.socket(family, kind or socket.SOCK_STREAM, protocol)
        if os.name == "posix":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
    except OSError as error:
        raise SteerfolioError(
            f"Cannot listen on {host}, port {port}: {error.strerror}. Choose another with --port or --host."
        ) from error
    return listener


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _hide_sign_in_code(record: logging.LogRecord) -> bool:
    """In any address, because a mistyped or redirected one carries the code too."""
    if isinstance(record.args, tuple):
        record.args = tuple(
            arg.partition("?")[0] if isinstance(arg, str) and "code=" in arg else arg for arg in record.args
        )
    return True
