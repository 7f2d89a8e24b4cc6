import asyncio
import random
from collections import Counter
from contextlib import suppress
from types import SimpleNamespace

import pytest

from steerfolio.api import turns as module
from steerfolio.api.turns import Pace, Rates, Turns
from steerfolio.services.errors import BusyError, LaterError, TooManyRequestsError


def test_a_sender_gets_a_burst_and_then_the_rate(monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: now)
    monkeypatch.setattr(module, "time", clock)
    rates, allowed = Rates(10), Counter()
    for tick in range(1001):
        now = tick / 100
        for sender in ("fast", "slow") if tick % 10 == 0 else ("fast",):
            with suppress(TooManyRequestsError):
                rates.count(sender)
                allowed[sender] += 1
    assert allowed == {"fast": pytest.approx(20 + 100, abs=1), "slow": 101}


def test_senders_are_served_in_rotation_and_the_queue_is_bounded():
    async def scene():
        turns, served = Turns(most_running=1, most_waiting=6), []

        async def ask(sender):
            await turns.take(sender)
            served.append(sender)
            turns.give_back(sender)

        await turns.take("first")
        outcomes = asyncio.gather(*map(ask, "aaaabbcd"), return_exceptions=True)
        await asyncio.sleep(0)
        turns.give_back("first")
        return [type(outcome) for outcome in await outcomes if outcome], "".join(served)

    assert asyncio.run(scene()) == ([TooManyRequestsError, BusyError], "abcaba")


@pytest.mark.parametrize("seed", range(3))
def test_no_turn_is_lost_or_doubled_whoever_gives_up(seed):
    generator, turns, running, seen = random.Random(seed), Turns(4, 20, patience=0.005), Counter(), Counter()

    async def ask(sender):
        try:
            await turns.take(sender)
        except LaterError:
            seen["refused"] += 1
            return
        running[sender] += 1
        try:
            assert running.total() <= 4
            assert running[sender] <= 2
            assert turns.waiting <= 20
            await asyncio.sleep(generator.uniform(0, 0.003))
            seen["served"] += 1
        finally:
            running[sender] -= 1
            turns.give_back(sender)

    async def scene():
        tasks = []
        for _ in range(600):
            tasks.append(asyncio.create_task(ask(generator.randrange(5))))
            if generator.random() < 0.2:
                seen["cancelled"] += generator.choice(tasks[-20:]).cancel()
            await asyncio.sleep(generator.choice([0] * 9 + [0.001]))
        return await asyncio.gather(*tasks, return_exceptions=True)

    assert [outcome for outcome in asyncio.run(scene()) if isinstance(outcome, Exception)] == []
    assert (turns.running, turns.waiting) == (0, 0)
    assert min(seen[what] for what in ("served", "refused", "cancelled")) > 0


def test_short_requests_go_in_a_row_and_a_long_one_makes_way():
    async def scene():
        patient, hasty = Pace(1, seconds=60), Pace(1, seconds=0.01)
        end = await patient.begin()
        second, third = (asyncio.create_task(patient.begin()) for _ in range(2))
        await asyncio.sleep(0.02)
        assert not second.done()
        end()
        end()
        await asyncio.sleep(0.02)
        assert (second.done(), third.done()) == (True, False)
        await asyncio.wait_for(asyncio.gather(*(hasty.begin() for _ in range(3))), 60)

    asyncio.run(scene())
