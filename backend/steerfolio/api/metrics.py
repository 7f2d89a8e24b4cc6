"""Prometheus metrics. Labels come from the code alone, so they hold no name and cannot multiply."""

from collections.abc import Mapping

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector, generate_latest

from steerfolio.api.turns import Turns

_SECONDS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60)


class Metrics:
    def __init__(self, turns: Turns) -> None:
        self._registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        self._requests = Counter(
            "steerfolio_requests", "Requests answered.", ["operation", "status"], registry=registry
        )
        self._seconds = Histogram(
            "steerfolio_request_seconds",
            "Time to answer, with any wait in the queue.",
            ["operation"],
            registry=registry,
            buckets=_SECONDS,
        )
        running = Gauge("steerfolio_requests_running", "Requests that have their turn.", registry=registry)
        running.set_function(lambda: turns.running)
        waiting = Gauge("steerfolio_requests_waiting", "Requests in the queue.", registry=registry)
        waiting.set_function(lambda: turns.waiting)
        self._up = Gauge("steerfolio_database_up", "1 if the database answers.", registry=registry)
        self._jobs = Gauge("steerfolio_jobs", "Unfinished jobs of all servers.", ["state"], registry=registry)

    def count(self, operation: str, status: int, seconds: float) -> None:
        self._requests.labels(operation, status).inc()
        self._seconds.labels(operation).observe(seconds)

    def text(self, jobs: Mapping[str, int] | None) -> bytes:
        """`jobs` counts them by state, and is None while the database is away."""
        self._up.set(jobs is not None)
        self._jobs.clear()
        for state, count in (jobs or {}).items():
            self._jobs.labels(state).set(count)
        return generate_latest(self._registry)
