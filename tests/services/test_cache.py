import gc
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from steerfolio import Problem, Wish, first_step, prepare, steer
from steerfolio.market.demo import demo_market
from steerfolio.services.cache import Cache
from steerfolio.services.solving import landscape_size


def made_for(cache, keys):
    made = []
    for key in keys:
        assert cache.get(key, lambda key=key: made.append(key) or key, len) == key
    return made


def test_what_was_used_longest_ago_goes_first():
    assert made_for(Cache(4), ["aa", "bb", "aa", "cc", "aa", "bb"]) == ["aa", "bb", "cc", "bb"]


def test_a_value_over_the_budget_stays_until_the_next_comes():
    assert made_for(Cache(4), ["large", "large", "a", "large"]) == ["large", "a", "large"]


def test_a_failure_is_not_kept():
    cache = Cache(4)
    with pytest.raises(ZeroDivisionError):
        cache.get("a", lambda: 1 / 0, len)
    assert made_for(cache, ["a"]) == ["a"]


def test_callers_share_one_computation_and_other_keys_do_not_wait():
    cache, started, release, calls = Cache(100), Event(), Event(), []

    def slow():
        calls.append(1)
        started.set()
        release.wait(30)
        return "slow"

    with ThreadPoolExecutor(4) as pool:
        waiting = [pool.submit(cache.get, "key", slow, len) for _ in range(4)]
        started.wait(30)
        assert made_for(cache, ["other"]) == ["other"]
        assert not any(future.done() for future in waiting)
        release.set()
    assert ([future.result() for future in waiting], calls) == (["slow"] * 4, [1])


def test_what_values_share_counts_once_and_for_as_long_as_one_holds_it():
    cache, base, made = Cache(12), "0123456789", []

    def leaning(key):
        cache.get(key, lambda: made.append(key) or key, len, lambda _: (base, len(base)))

    cache.get("base", lambda: base, len)
    for key in "abab":
        leaning(key)
    assert made == ["a", "b"]
    # Dropping the base's own entry frees nothing, so "a" goes too.
    for key in "cba":
        leaning(key)
    assert made == ["a", "b", "c", "a"]


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"objectives": ("mad", "return"), "assets": demo_market().assets[:20], "horizon": 5},
        {"horizon": 21},
    ],
)
def test_a_landscapes_size_is_near_the_memory_that_it_takes(fields):
    def steered():
        landscape = prepare(problem)
        size, start = landscape_size(landscape), first_step(landscape).candidates[0].portfolio
        steer(landscape, start, Wish(dict.fromkeys(problem.objectives, "impair") | {"return": "improve"}))
        return landscape, size

    def alive():
        """Only what this test allocated: other tests leave servers running in threads."""
        gc.collect()
        ours = tracemalloc.take_snapshot().filter_traces(
            [tracemalloc.Filter(True, __file__, all_frames=True)]
        )
        return sum(trace.size for trace in ours.traces)

    problem = Problem(demo_market(), **fields)
    steered()  # loads what is loaded only once
    tracemalloc.start(30)
    try:
        landscape, size = steered()
        with_it = alive()
        del landscape  # What stays is the libraries' own caches.
        taken = with_it - alive()
    finally:
        tracemalloc.stop()
    assert taken <= size <= 2 * taken + 100_000
