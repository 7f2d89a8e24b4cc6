"""Lets in only as much work as the server can do, and refuses the rest before it costs a query."""

import asyncio
from collections import OrderedDict
from collections.abc import Callable, Hashable

from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from steerfolio.api.problems import refusal
from steerfolio.api.routes.accounts import SIGN_IN
from steerfolio.api.routes.operations import METRICS
from steerfolio.api.turns import MOST_SENDERS, Pace, Rates, Turns
from steerfolio.engine.deadline import time_limit
from steerfolio.services.errors import LaterError
from steerfolio.settings import Settings

_LIMITED = ("/api/", SIGN_IN, METRICS)
_SLOW_BODY_SECONDS = 1.0


class Admission:
    def __init__(self, app: ASGIApp, settings: Settings, turns: Turns) -> None:
        self._app, self._turns, self._pace = app, turns, Pace()
        self._rates = Rates(settings.max_requests_per_second)
        self._solve_seconds = settings.max_solve_seconds
        self._senders = _Senders()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or not scope["path"].startswith(_LIMITED):
            await self._app(scope, receive, send)
            return
        sender = self._senders.of(scope)
        turn = _Turn(self._turns, self._pace, sender, receive, send)
        try:
            self._rates.count(sender)
            if scope["path"] != METRICS:  # They matter most when the queue is full.
                await turn.take()
        except LaterError as error:
            await refusal(error)(scope, receive, send)
        else:
            with time_limit(self._solve_seconds):
                await self._app(scope, turn.receive, turn.send)
        finally:
            turn.end()
            self._senders.learn(scope)


class _Senders:
    """A sender is a user once the guard has accepted their credentials, and until then an address.

    So more tokens buy a user no more, and invented ones buy a stranger nothing.
    """

    def __init__(self) -> None:
        self._users: OrderedDict[int, Hashable] = OrderedDict()

    def of(self, scope: Scope) -> Hashable:
        return self._users.get(_credentials(scope)) or (scope["client"] or ("unknown",))[0]

    def learn(self, scope: Scope) -> None:
        if user := scope.get("state", {}).get("user"):
            key = _credentials(scope)
            self._users[key] = user.id
            self._users.move_to_end(key)
            if len(self._users) > MOST_SENDERS:
                self._users.popitem(last=False)


def _credentials(scope: Scope) -> int:
    return hash(tuple(value for name, value in scope["headers"] if name in (b"authorization", b"cookie")))


class _Turn:
    """A bad line must not hold others up: a turn ends when the answer begins, and a slow body loses it."""

    def __init__(self, turns: Turns, pace: Pace, sender: Hashable, receive: Receive, send: Send) -> None:
        self._turns, self._pace, self._sender = turns, pace, sender
        self._receive, self._send = receive, send
        self._make_way: Callable[[], None] = lambda: None
        self._held = self._lost = False
        self._slow: asyncio.TimerHandle | None = None

    async def take(self) -> None:
        await self._turns.take(self._sender)
        self._held = True
        self._make_way = await self._pace.begin()

    def end(self) -> None:
        if self._held:
            self._held = False
            self._make_way()
            self._turns.give_back(self._sender)

    async def receive(self) -> Message:
        self._slow = self._slow or asyncio.get_running_loop().call_later(_SLOW_BODY_SECONDS, self._lose)
        message = await self._receive()
        if not message.get("more_body"):
            self._slow.cancel()
            if self._lost and message["type"] == "http.request":
                await self._take_again()
        return message

    async def send(self, message: Message) -> None:
        self.end()
        await self._send(message)

    def _lose(self) -> None:
        self._lost = self._held
        self.end()

    async def _take_again(self) -> None:
        try:
            await self.take()
        except LaterError as error:
            # While it reads a body, the framework takes any other error for a malformed one.
            refused = refusal(error)
            headers = {"Retry-After": refused.headers["retry-after"]}
            raise HTTPException(refused.status_code, str(error), headers) from error
