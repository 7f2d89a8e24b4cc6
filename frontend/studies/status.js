/** How far a job has come, and the way to stop it. */

import { action } from "../forms/controls.js";
import { assign, fill, h } from "../lib/dom.js";
import { counted, fixed, percent } from "../lib/format.js";
import { cancelJob, isActive } from "../lib/jobs.js";
import { notice } from "../lib/widgets.js";

/** @import { Job } from "../lib/jobs.js" */

const STATES = {
  queued: "Queued",
  running: "Running",
  done: "Done",
  failed: "Failed",
  cancelled: "Cancelled",
};

/** @param {Job} job */
export function stateBadge({ state, progress }) {
  const look = state === "done" ? "success" : state === "failed" ? "warning" : "";
  const share = state === "running" && progress > 0 && ` ${percent(progress, 0)}`;
  return h("span", { class: `badge ${look}` }, STATES[state], share);
}

/** @param {string} id */
export function statusPanel(id) {
  const [words, outlet, outcome] = [
    h("span"),
    h("div", { class: "outlet" }),
    h("div", { class: "stack outlet" }),
  ];
  const bar = h("progress", { max: 1, "aria-label": "Progress of the study" });
  const cancel = action("Cancel", outlet, () => cancelJob(id), "button small");
  const active = h(
    "div",
    { class: "card stack tight" },
    h("div", { class: "row spread" }, words, cancel),
    bar,
    outlet,
  );

  /** @param {Job} job */
  function update(job) {
    const { state, parts, progress, seconds, partial, error } = job;
    active.hidden = !isActive(job);
    assign(bar, { value: progress > 0 ? progress : null });
    const done = parts.total > 1 ? `${fixed(parts.done)} of ${counted(parts.total, "part")} done` : "Working";
    fill(words, state === "queued" ? "Waiting for its turn" : `${done} · ${fixed(seconds)} s`);
    const share = `${fixed(parts.combined)} of ${counted(parts.total, "part")}`;
    fill(
      outcome,
      error && notice("error", error.detail),
      state === "cancelled" && !partial && notice("info", "This study was cancelled before it had a result."),
      partial &&
        notice("warning", `A partial result, from ${share}.`, isActive(job) && " It will still change."),
    );
  }

  return { elements: [active, outcome], update };
}
