from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from steerfolio.services.cache import Cache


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
