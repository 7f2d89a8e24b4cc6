"""A cache of things that never change, bounded by memory."""

from collections import Counter, OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from hashlib import sha256
from threading import Lock
from typing import Any, TypeVar, cast

Value = TypeVar("Value")
# An object's identity and its bytes.
Part = tuple[int, int]


class Cache:
    """Drops what was used longest ago. The newest value stays even if it alone is over the budget."""

    def __init__(self, most_bytes: int) -> None:
        self._most_bytes = most_bytes
        self._lock = Lock()
        self._values: dict[Hashable, Future[Any]] = {}
        self._parts: OrderedDict[Hashable, list[Part]] = OrderedDict()
        self._holders: Counter[Part] = Counter()
        self._bytes = 0

    def get(
        self,
        key: Hashable,
        make: Callable[[], Value],
        size: Callable[[Value], int],
        shared: Callable[[Value], tuple[object, int]] | None = None,
    ) -> Value:
        """Callers that ask together share one `make`. A failure is passed on and not kept.

        `shared` gives another object that the value keeps alive, and its size. That counts only once.
        """
        key = sha256(ascii(key).encode()).digest()  # A problem's text can be larger than its value.
        with self._lock:
            first = key not in self._values
            if first:
                self._values[key] = Future()
            elif key in self._parts:
                self._parts.move_to_end(key)
            future = self._values[key]
        if first:
            try:
                value = make()
                self._admit(key, [(value, size(value)), *([shared(value)] if shared else [])])
            except BaseException as error:
                with self._lock:
                    del self._values[key]
                future.set_exception(error)
            else:
                future.set_result(value)
        return cast(Value, future.result())

    def _admit(self, key: Hashable, held: list[tuple[object, int]]) -> None:
        parts = [(id(thing), size) for thing, size in held]
        with self._lock:
            self._parts[key] = parts
            self._bytes += sum(size for identity, size in parts if (identity, size) not in self._holders)
            self._holders.update(parts)
            while self._bytes > self._most_bytes and len(self._parts) > 1:
                self._drop_oldest()

    def _drop_oldest(self) -> None:
        key, parts = self._parts.popitem(last=False)
        del self._values[key]
        for part in parts:
            self._holders[part] -= 1
            if not self._holders[part]:
                del self._holders[part]
                self._bytes -= part[1]
