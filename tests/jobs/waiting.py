"""Waiting for what another process does."""

import time

import psutil

PATIENCE = 180  # seconds


def until(look):
    """The first true value that `look` gives."""
    deadline = time.monotonic() + PATIENCE
    while not (seen := look()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.1)
    return seen


def job_when(look, wanted):
    """The job as soon as it is as wanted. If it ends before that, the test fails."""

    def ready():
        job = look()
        assert wanted(job) or not ended(job), job["error"] or job["state"]
        return wanted(job) and job

    return until(ready)


def ended(job):
    return job["state"] not in ("queued", "running")


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
