"""Run the application on a socket."""

import gc
import logging
import os
import signal
import socket
import sys
import threading
from importlib.metadata import version

import uvicorn
from threadpoolctl import threadpool_limits

from steerfolio.api.app import create_app
from steerfolio.api.logs import log_to_standard_error
from steerfolio.api.routes.accounts import SIGN_IN
from steerfolio.errors import SteerfolioError
from steerfolio.services.install import Install, open_install
from steerfolio.settings import Settings

_EVERY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}  # each with its loopback
_SECONDS_TO_FINISH = 30
_IDLE_CONNECTION_SECONDS = 75  # longer than proxies keep theirs, or one may reuse a connection as it closes

_log = logging.getLogger("steerfolio")


def serve(settings: Settings, host: str, port: int, *, link: bool = True) -> None:
    _one_blas_thread()
    with _bound(host, port) as listener, open_install(settings) as install:
        log_to_standard_error()
        server = _server(install, settings, host)
        _stop_on_signals(server)
        # Listen before the link is printed: a click then waits in the queue, however early it comes.
        listener.listen(server.config.backlog)
        _announce(_address(listener), install.accounts.link_code() if link else None)
        # The libraries' objects never die, and a collection that visits them all stalls every request.
        gc.freeze()
        server.run([listener])
    _log.info("stopped")
    _abandon_threads()


def _server(install: Install, settings: Settings, host: str) -> uvicorn.Server:
    names = (host, socket.gethostname()) if host in _EVERY_ADDRESS else (host,)
    settings = settings.model_copy(update={"allowed_hosts": (*settings.allowed_hosts, *names)})
    config = uvicorn.Config(
        create_app(install, settings),
        log_config=None,
        access_log=False,
        server_header=False,
        ws="none",
        forwarded_allow_ips=list(settings.trusted_proxies),
        timeout_keep_alive=_IDLE_CONNECTION_SECONDS,
        timeout_graceful_shutdown=_SECONDS_TO_FINISH,
    )
    return uvicorn.Server(config)


def _stop_on_signals(server: uvicorn.Server) -> None:
    """Uvicorn raises the signal again once it has stopped, which would kill us with the database open."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: setattr(server, "should_exit", True))


def _abandon_threads() -> None:
    """Python would wait for the thread of a request that was cut off, though nobody awaits its answer."""
    for thread in threading.enumerate():
        if not thread.daemon and thread is not threading.current_thread():
            thread.join(1)
            if thread.is_alive():
                os._exit(0)


def _announce(address: str, code: str | None) -> None:
    _log.info("started", extra={"fields": {"address": address, "version": version("steerfolio")}})
    if code:
        link = f"{address}{SIGN_IN}?code={code}"
        print(f"Steerfolio is running. Sign in with this link, good for 24 hours:\n\n  {link}\n", flush=True)
    elif sys.stdout.isatty():
        print(f"Steerfolio is running at {address}", flush=True)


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
    host = _EVERY_ADDRESS.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
