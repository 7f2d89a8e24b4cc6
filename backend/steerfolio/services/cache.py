"""A cache of things that never change, bounded by memory."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from threading import Lock
from typing import Any, TypeVar, cast

Value = TypeVar("Value")


class Cache:
    """Drops what was used longest ago. The newest value stays even if it alone is over the budget."""

    def __init__(self, most_bytes: int) -> None:
        self._most_bytes = most_bytes
        self._lock = Lock()
        self._values: dict[Hashable, Future[Any]] = {}
        self._sizes: OrderedDict[Hashable, int] = OrderedDict()
        self._bytes = 0

    def get(self, key: Hashable, make: Callable[[], Value], size: Callable[[Value], int]) -> Value:
        """Callers that ask together share one `make`. A failure is passed on and not kept."""
        with self._lock:
            first = key not in self._values
            if first:
                self._values[key] = Future()
            elif key in self._sizes:
                self._sizes.move_to_end(key)
            future = self._values[key]
        if first:
            self._fill(key, future, make, size)
        return cast(Value, future.result())

    def _fill(
        self, key: Hashable, future: Future[Value], make: Callable[[], Value], size: Callable[[Value], int]
    ) -> None:
        try:
            value = make()
            self._admit(key, size(value))
        except BaseException as error:
            with self._lock:
                del self._values[key]
            future.set_exception(error)
        else:
            future.set_result(value)

    def _admit(self, key: Hashable, size: int) -> None:
        with self._lock:
            self._sizes[key] = size
            self._bytes += size
            while self._bytes > self._most_bytes and len(self._sizes) > 1:
                oldest, freed = self._sizes.popitem(last=False)
                del self._values[oldest]
                self._bytes -= freed
