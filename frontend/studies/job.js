/** One study: its progress, and its result as it grows. */

import { ApiError, api } from "../lib/api.js";
import { fill, h, load } from "../lib/dom.js";
import { moment } from "../lib/format.js";
import { isActive, watchJob } from "../lib/jobs.js";
import { setTitle } from "../lib/router.js";
import { errorNotice, fold, simulatedBadge, table } from "../lib/widgets.js";
import { basisText, noticesFold } from "../session/caveats.js";
import { comparisonView, frontierView } from "./fronts.js";
import { KINDS } from "./kinds.js";
import { exactView } from "./portfolio.js";
import { posteriorView } from "./posterior.js";
import { stateBadge, statusPanel } from "./status.js";

/** @import { Job } from "../lib/jobs.js" */
/** @import { Session } from "../session/types.js" */

/**
 * `facts` stands in for a session where only the objectives, dataset, window, notices and assets are read.
 * @typedef {{job: Job, facts: Session, signal: AbortSignal}} Study
 */
/** @typedef {{elements: HTMLElement[], update: (result: any) => void}} View */

/** @type {Record<string, (study: Study) => View>} */
const VIEWS = {
  frontier: frontierView,
  comparison: comparisonView,
  posterior: posteriorView,
  exact: exactView,
};

/**
 * @param {HTMLElement} root
 * @param {import("../lib/router.js").Visit} visit
 */
export async function show(root, { params: [id], signal }) {
  const styles = ["session/session", "studies/studies"].map((name) => load(`/static/${name}.css`));
  const [job] = await Promise.all([api.get(`/jobs/${id}`, { signal }), ...styles]);
  if (!(job.kind in VIEWS))
    throw new ApiError(404, { detail: "This job is shown on its session’s decision page." });
  const session = job.session && (await api.get(`/sessions/${job.session}`, { signal }));
  const facts = { assets: {}, ...job, ...session };
  const [view, status] = [VIEWS[job.kind]({ job, facts, signal }), statusPanel(id)];
  const [badge, outlet] = [h("span"), h("div", { class: "outlet" })];
  const announcer = h("span", { class: "visually-hidden", role: "status" });
  const results = h("div", { class: "stack study-results", hidden: true }, view.elements);
  let combined = 0;

  /** @param {Job} now */
  function update(now) {
    fill(badge, stateBadge(now));
    status.update(now);
    if (!isActive(now)) fill(announcer, `The study has ended: ${now.state}.`);
    if (now.result === null || now.parts.combined === combined) return;
    combined = now.parts.combined;
    results.hidden = false;
    view.update(now.result);
  }

  setTitle(KINDS[job.kind].title);
  const caveat = h("p", { class: "muted small" }, basisText(facts));
  const footer = h("div", { class: "stack tight" }, caveat, noticesFold(facts), optionsFold(job));
  fill(
    root,
    h(
      "div",
      { class: "page" },
      heading(job, session, badge),
      status.elements,
      outlet,
      results,
      footer,
      announcer,
    ),
  );
  update(job);
  if (isActive(job)) watchJob(id, update, signal).catch((error) => fill(outlet, errorNotice(error)));
}

/**
 * @param {Job} job
 * @param {Session | null} session
 * @param {HTMLElement} badge
 */
function heading(job, session, badge) {
  const source = session ? h("a", { href: `#/sessions/${session.id}` }, session.name) : job.dataset.name;
  const again = new URLSearchParams({ ...(session && { session: session.id }), kind: job.kind });
  return h(
    "div",
    { class: "row spread" },
    h(
      "div",
      { class: "stack tight" },
      h(
        "div",
        { class: "row" },
        h("h1", {}, KINDS[job.kind].title),
        badge,
        job.dataset.simulated && simulatedBadge(),
      ),
      h("p", { class: "muted" }, source, ` · ${moment(job.created_at)}`),
    ),
    h("a", { class: "button", href: `#/studies?${again}` }, "All studies"),
  );
}

/** @param {Job} job */
function optionsFold({ options }) {
  const given = Object.entries(options).filter(([, value]) => value !== null);
  const rows = given.map(([name, value]) => [
    name,
    typeof value === "string" ? value : JSON.stringify(value),
  ]);
  return fold("Options", h("div", { class: "card" }, table("Options", ["Option", "Value"], rows)));
}
