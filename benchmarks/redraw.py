"""From a click on "Find portfolios" to redrawn charts in Chromium, on us300, early and late in a session."""

import itertools
import shutil
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from playwright.sync_api import Page, sync_playwright

from benchmarks._common import reference_data, report
from tests.browser.conftest import DESKTOP, PATIENCE_MS, SOFTWARE_WEBGL
from tests.browser.steering import answer, enter, pick, take_steps, view
from tests.server import Server, serving

LATE = 200
ROUNDS = 3
STEPS = 4  # timed in each round, after one that is not
VIEWS = ("3-D", "Pairs", "Parallel axes")

_SAMPLE_MICROSECONDS = 500
_MARKS = ({"Return": "Improve", "Risk": "Give"}, {"Return": "Give", "Risk": "Improve"})

# The clock stops at the end of the frame after the one that draws the step, so that painting counts.
_TIME_A_STEP = """async (button) => {
  const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  await frame().then(frame);
  performance.clearResourceTimings();
  const [address, began] = [location.hash, performance.now()];
  await new Promise((done) => {
    const watcher = new MutationObserver(() => location.hash !== address && done(watcher.disconnect()));
    watcher.observe(document.querySelector(".overlay svg"), { childList: true });
    button.click();
  });
  await frame();
  const total = performance.now() - began;
  const request = performance.getEntriesByType("resource").find(({ name }) => name.endsWith("/iterations"));
  return [total, request.responseEnd - request.requestStart];
}"""


class Split(NamedTuple):
    """Milliseconds."""

    total: float
    server: float
    script: float
    browser: float


def main() -> None:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not chromium:
        sys.exit("Put chromium on PATH.")
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder)) as server,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=chromium, args=SOFTWARE_WEBGL)
        page = browser.new_context(base_url=server.url, viewport=DESKTOP).new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.goto(server.link)
        early, late = _measure(server, page)
    for name in VIEWS:
        _report(name, early[name], late[name])


def _measure(server: Server, page: Page) -> tuple[dict[str, list[Split]], dict[str, list[Split]]]:
    """Short and long sessions take turns, so that a busy moment slows both."""
    names = ("prices.csv", "volumes.csv", "attributes.csv")
    files = [("files", (name, (reference_data() / "us300" / name).read_bytes())) for name in names]
    dataset = answer(server.api.post("/datasets", data={"name": "us300"}, files=files))

    def session(name: str) -> Any:
        return answer(
            server.api.post("/sessions", json={"name": name, "problem": {"dataset": dataset["id"]}})
        )

    long = session("Long")
    take_steps(server, long, LATE - 2)
    early: dict[str, list[Split]] = {name: [] for name in VIEWS}
    late: dict[str, list[Split]] = {name: [] for name in VIEWS}
    for name, _ in itertools.product(VIEWS, range(ROUNDS)):
        early[name] += _steer(page, session("Short"), name)
        late[name] += _steer(page, long, name)
    return early, late


def _steer(page: Page, session: Any, name: str) -> list[Split]:
    enter(page, session)
    view(page, name)
    splits = []
    for marks in itertools.islice(itertools.cycle(_MARKS), 1 + STEPS):
        for objective, mark in marks.items():
            pick(page, f"Mark for {objective}", mark)
        splits.append(_timed_step(page))
    return splits[1:]


def _timed_step(page: Page) -> Split:
    profiler = page.context.new_cdp_session(page)
    profiler.send("Profiler.enable")
    profiler.send("Profiler.setSamplingInterval", {"interval": _SAMPLE_MICROSECONDS})
    profiler.send("Profiler.start")
    total, server = page.get_by_role("button", name="Find portfolios").evaluate(_TIME_A_STEP)
    script = _our_milliseconds(profiler.send("Profiler.stop")["profile"])
    profiler.detach()
    return Split(total, server, script, total - server - script)


def _our_milliseconds(profile: dict[str, Any]) -> float:
    """Time in our modules and the DOM calls that they make, but not in Plotly."""
    nodes = {node["id"]: node for node in profile["nodes"]}
    ours = set()
    pending = [(profile["nodes"][0], False)]
    while pending:
        node, inside = pending.pop()
        if url := node["callFrame"]["url"]:
            inside = "/static/" in url
        if inside:
            ours.add(node["id"])
        pending += [(nodes[child], inside) for child in node.get("children", ())]
    samples = zip(profile["samples"], profile["timeDeltas"], strict=True)
    return float(sum(microseconds for node, microseconds in samples if node in ours)) / 1e3


def _report(name: str, early: list[Split], late: list[Split]) -> None:
    first, last = (Split(*map(statistics.median, zip(*splits, strict=True))) for splits in (early, late))
    for when, split in (("step 2", first), (f"step {LATE}", last)):
        print(
            f"{name}, from {when}: {split.total:.0f} ms; server {split.server:.0f}, our JavaScript "
            f"{split.script:.0f}, Plotly and the browser {split.browser:.0f} (medians of {len(early)})"
        )
        report("  share that is ours, server and JavaScript", (split.server + split.script) / split.total)
    report(f"  time from step {LATE} over time from step 2", last.total / first.total, at_most=1)
