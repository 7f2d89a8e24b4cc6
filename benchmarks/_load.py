"""Investors who steer over HTTP. The client is bare, because it shares the cores with the server."""

import asyncio
import json
import random
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import Any

PATIENCE = 30  # seconds
LAST_ITERATION = 900  # then an investor starts a new session

_MARKS = [
    dict(zip(("variance", "return", "illiquidity"), marks, strict=True))
    for marks in permutations(("improve", "impair", "keep"))
]


@dataclass(frozen=True)
class Reply:
    """The status is 0 if no answer came."""

    status: int
    seconds: float
    retry_after: bool = False
    body: bytes = b""


class Connections:
    """Opens one whenever none is free, so a slow server does not slow the sender down."""

    def __init__(self, port: int) -> None:
        self._port = port
        self._free: list[tuple[asyncio.StreamReader, asyncio.StreamWriter]] = []

    async def ask(self, method: str, path: str, token: str = "", body: object = None) -> Reply:
        content = b"" if body is None else json.dumps(body).encode()
        request = (
            f"{method} {path} HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Bearer {token}\r\n"
            f"Content-Type: application/json\r\nContent-Length: {len(content)}\r\n\r\n"
        )
        began = time.perf_counter()
        try:
            async with asyncio.timeout(PATIENCE):
                head, answer = await self._exchange(request.encode() + content)
        except (OSError, asyncio.IncompleteReadError):
            return Reply(0, time.perf_counter() - began)
        return Reply(int(head[9:12]), time.perf_counter() - began, b"retry-after:" in head, answer)

    def close(self) -> None:
        while self._free:
            self._free.pop()[1].close()

    async def _exchange(self, request: bytes) -> tuple[bytes, bytes]:
        while self._free and self._free[-1][0].at_eof():
            self._free.pop()[1].close()
        opened = self._free.pop() if self._free else await asyncio.open_connection("127.0.0.1", self._port)
        reader, writer = opened
        try:
            writer.write(request)
            head = await reader.readuntil(b"\r\n\r\n")
            answer = await reader.readexactly(int(head.partition(b"content-length:")[2].split()[0]))
        except BaseException:
            writer.close()
            raise
        self._free.append(opened)
        return head, answer


class Investor:
    """Marks at random, and goes on from the last step."""

    def __init__(self, connections: Connections, token: str, problem: Mapping[str, Any], seed: int) -> None:
        self._connections, self._token, self._problem = connections, token, problem
        self._generator = random.Random(seed)
        self._place = ("", 0)

    async def start(self) -> Reply:
        reply = await self._connections.ask(
            "POST", "/api/v1/sessions", self._token, {"problem": self._problem}
        )
        if reply.status == 201:
            self._place = (json.loads(reply.body)["id"], 0)
        return Reply(reply.status, reply.seconds, reply.retry_after)

    async def step(self) -> Reply:
        session, number = self._place
        if number >= LAST_ITERATION:
            return await self.start()
        body = {"from": {"iteration": number, "candidate": 0}, "marks": self._generator.choice(_MARKS)}
        reply = await self._connections.ask(
            "POST", f"/api/v1/sessions/{session}/iterations", self._token, body
        )
        if reply.status == 201:
            self._place = (session, json.loads(reply.body)["number"])
        return Reply(reply.status, reply.seconds, reply.retry_after)


async def flat_out(investors: Sequence[Investor], seconds: float) -> list[Reply]:
    """Each steps again as soon as it has its answer."""
    replies, end = [], time.perf_counter() + seconds

    async def loop(investor: Investor) -> None:
        while time.perf_counter() < end:
            replies.append(await investor.step())

    await asyncio.gather(*map(loop, investors))
    return replies


async def at_rate(
    investors: Sequence[Investor], per_second: float, seconds: float, most_open: int
) -> list[Reply]:
    """Steps arrive at random moments, whether or not earlier ones are answered, up to `most_open` at once."""
    generator, replies = random.Random(0), []
    due, places = time.perf_counter(), asyncio.Semaphore(most_open)
    end = due + seconds

    async def send(investor: Investor) -> None:
        replies.append(await investor.step())
        places.release()

    async with asyncio.TaskGroup() as sending:
        while max(due := due + generator.expovariate(per_second), time.perf_counter()) < end:
            if (pause := due - time.perf_counter()) > 0:
                await asyncio.sleep(pause)
            await places.acquire()
            sending.create_task(send(generator.choice(investors)))
    return replies
