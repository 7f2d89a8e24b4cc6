"""From a click on "Find portfolios" to redrawn charts in Chromium, on us300, early and late in a session."""

import itertools
import shutil
import statistics
import tempfile
from typing import Any, NamedTuple

import httpx
from playwright.sync_api import Page, sync_playwright

from benchmarks._common import reference_data, report
from benchmarks._server import serving

LATE = 200
ROUNDS = {"3-D": 3, "Pairs": 2, "Parallel axes": 2}
STEPS = 4  # timed in each round, after one that is not

# WebGL in software, so that the figures do not depend on a graphics card.
_FLAGS = [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-gpu-compositing",
    "--disable-gpu-rasterization",
]
_PATIENCE_MS = 90_000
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
        print("Skipped, as there is no chromium on PATH.")
        return
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(f"sqlite:///{folder}/benchmark.db") as server,
        server.client() as api,
        sync_playwright() as playwright,
    ):
        dataset = _upload(api)
        page = playwright.chromium.launch(executable_path=chromium, args=_FLAGS).new_page(
            base_url=f"http://127.0.0.1:{server.port}",
            viewport={"width": 1440, "height": 900},
            extra_http_headers={"Authorization": f"Bearer {server.token}"},
        )
        page.set_default_timeout(_PATIENCE_MS)
        long = _session(api, dataset, LATE - 2)
        for view, rounds in ROUNDS.items():
            early: list[Split] = []
            late: list[Split] = []
            # Short and long sessions take turns, so that a busy moment slows both.
            for _ in range(rounds):
                early += _steer(page, _session(api, dataset, 0), 0, view)
                late += _steer(page, long, LATE - 2, view)
            _report(view, early, late)


def _upload(api: httpx.Client) -> str:
    names = ("prices.csv", "volumes.csv", "attributes.csv")
    files = [("files", (name, (reference_data() / "us300" / name).read_bytes())) for name in names]
    return str(api.post("/datasets", data={"name": "us300"}, files=files).raise_for_status().json()["id"])


def _session(api: httpx.Client, dataset: str, steps: int) -> str:
    """Its steps end where they began, so that sessions of any length go on through the same portfolios."""
    session = api.post("/sessions", json={"problem": {"dataset": dataset}}).raise_for_status().json()
    start = session["iterations"][0]["candidates"][0]["portfolio"]["values"]
    markings = itertools.cycle(itertools.permutations(("improve", "impair", "keep")))
    for number in range(steps):
        onward = {"marks": dict(zip(start, next(markings), strict=True)), "step": 2.5}
        wish = onward if number < steps - 1 else {"method": {"name": "go_to", "point": start}}
        body = {"from": {"iteration": number, "candidate": 0}, **wish}
        api.post(f"/sessions/{session['id']}/iterations", json=body).raise_for_status()
    return str(session["id"])


def _steer(page: Page, session: str, step: int, view: str) -> list[Split]:
    def pick(group: str, choice: str) -> None:
        page.get_by_role("radiogroup", name=group, exact=True).get_by_role("radio", name=choice).check()

    page.goto(f"/#/sessions/{session}?step={step}")
    page.wait_for_url(f"**/{session}?step={step}&candidate=*")
    pick("View", view)
    page.wait_for_selector(".chart-area[aria-busy=false]")
    page.get_by_role("radio", name="Medium").check()
    splits = []
    for marks in itertools.islice(itertools.cycle(_MARKS), 1 + STEPS):
        for objective, mark in marks.items():
            pick(f"Mark for {objective}", mark)
        splits.append(_timed_step(page))
    return splits[1:]


def _timed_step(page: Page) -> Split:
    """The profiler runs meanwhile, and adds a little to every figure."""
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


def _report(view: str, early: list[Split], late: list[Split]) -> None:
    totals = []
    for step, splits in ((2, early), (LATE, late)):
        total, server, script, browser = map(statistics.median, zip(*splits, strict=True))
        low, _, high = statistics.quantiles([split.total for split in splits])
        print(
            f"{view}, from step {step}: {total:.0f} ms (median of {len(splits)}, quartiles {low:.0f} and "
            f"{high:.0f}); server {server:.0f}, our JavaScript {script:.0f}, Plotly and browser {browser:.0f}"
        )
        report("  share that is ours, server and JavaScript", (server + script) / total)
        totals.append(total)
    report(f"{view}, time from step {LATE} over time from step 2", totals[1] / totals[0], at_most=1)
