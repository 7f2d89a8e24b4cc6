/** A card that runs a job on the decision, and finds it again after a reload. */

import { action } from "../forms/controls.js";
import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { cancelJob, isActive, startJob, watchJob } from "../lib/jobs.js";
import { act, errorNotice, notice } from "../lib/widgets.js";
import { card } from "./parts.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Job } from "../lib/jobs.js" */
/** @import { Decision } from "./parts.js" */

/**
 * @typedef {object} Study
 * @property {string} kind
 * @property {string} title
 * @property {string} about
 * @property {string} verb
 * @property {HTMLElement[]} fields
 * @property {() => object} options
 * @property {(result: any) => Child} draw
 */

/** How far back a reload looks for a job of this decision. */
const RECENT = 10;

/**
 * @param {Decision} decision
 * @param {Study} study
 */
export function studyCard(
  { session, portfolio, signal },
  { kind, title, about, verb, fields, options, draw },
) {
  if (!session.window)
    return card(title, h("p", { class: "muted" }, "This needs dates, and the dataset has none."));
  const [outlet, result] = [h("div", { class: "outlet" }), h("div", { class: "stack outlet" })];
  const run = h("button", { class: "button" }, verb);
  const running = h("div", { class: "row running", hidden: true });

  /** @param {string} id */
  async function follow(id) {
    const bar = h("progress", { max: 1, value: 0, "aria-label": `${title} Progress` });
    fill(
      running,
      bar,
      action("Stop", outlet, () => cancelJob(id), "button quiet small"),
    );
    /** @param {Job} job */
    function show(job) {
      running.hidden = !isActive(job);
      bar.value = job.progress;
    }
    const job = await watchJob(id, show, signal);
    if (job.error) throw new Error(job.error.detail);
    /** @type {{summary: string, warnings: string[]} | null} */
    const found = job.result;
    if (!found) return;
    const warnings = found.warnings.map((warning) => notice("warning", warning));
    fill(result, h("p", { role: "status" }, found.summary), warnings, draw(found));
  }

  /** @param {Job} job The server gives a job the decision as it then stands. */
  const isOwn = ({ options: { weights } }) =>
    Object.entries(portfolio.weights).every(([asset, weight]) => weights?.[asset] === weight);

  async function resume() {
    /** @type {{items: Job[]}} */
    const { items } = await api.get(`/jobs?session=${session.id}&kind=${kind}&limit=${RECENT}`, { signal });
    for (const { id } of items.filter((job) => job.state === "done" || isActive(job))) {
      if (isOwn(await api.get(`/jobs/${id}?result=false`, { signal })))
        return act(run, outlet, () => follow(id));
    }
  }

  const form = h("form", { class: "terms" }, fields, h("div", { class: "row" }, run));
  form.onsubmit = (event) => {
    event.preventDefault();
    act(run, outlet, async () => {
      const job = await startJob({ kind, session: session.id, options: options() });
      if (!isOwn(job)) throw new Error("Another portfolio has been chosen since. Reload the page.");
      await follow(job.id);
    });
  };
  resume().catch((error) => fill(outlet, errorNotice(error)));
  return card(title, h("p", { class: "hint" }, about), form, running, outlet, result);
}
