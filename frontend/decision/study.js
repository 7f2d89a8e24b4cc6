/** A card that runs a job on the decision, and finds it again after a reload. */

import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { cancelJob, isActive, startJob, watchJob } from "../lib/jobs.js";
import { act, errorNotice, notice } from "../lib/widgets.js";
import { action, card } from "./parts.js";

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

/**
 * The server keeps the emphasis and q only if they lead to the weights.
 * @param {Decision} decision
 */
function preferenceOf({ session, place, portfolio, q }) {
  const { ideal, nadir } = session;
  const emphasis = Object.entries(session.iterations[place.iteration].lambda ?? {})
    .map(([id, lambda]) => /** @type {const} */ ([id, lambda * Math.abs(nadir[id] - ideal[id])]))
    .filter(([, value]) => value > 1e-9 && value < 1e9);
  return { weights: portfolio.weights, emphasis: Object.fromEntries(emphasis), q: q ?? 1 };
}

/**
 * @param {Decision} decision
 * @param {Study} study
 */
export function studyCard(decision, { kind, title, about, verb, fields, options, draw }) {
  const { session, portfolio, signal } = decision;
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

  async function resume() {
    /** @type {{items: Job[]}} */
    const { items } = await api.get(`/jobs?session=${session.id}&kind=${kind}`, { signal });
    const own = JSON.stringify(portfolio.weights);
    const last = items.find(
      (job) => JSON.stringify(job.options.weights) === own && (job.state === "done" || isActive(job)),
    );
    if (last) await act(run, outlet, () => follow(last.id));
  }

  const form = h("form", { class: "terms" }, fields, h("div", { class: "row" }, run));
  form.onsubmit = (event) => {
    event.preventDefault();
    act(run, outlet, async () => {
      const job = await startJob({
        kind,
        session: session.id,
        options: { ...preferenceOf(decision), ...options() },
      });
      await follow(job.id);
    });
  };
  resume().catch((error) => fill(outlet, errorNotice(error)));
  return card(title, h("p", { class: "hint" }, about), form, running, outlet, result);
}
