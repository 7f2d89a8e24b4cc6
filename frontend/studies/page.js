/** Studies: start one, or go back to an earlier one. */

import { quietButton } from "../forms/controls.js";
import { api, everyItem } from "../lib/api.js";
import { fill, h, load } from "../lib/dom.js";
import { moment } from "../lib/format.js";
import { isActive } from "../lib/jobs.js";
import { setTitle } from "../lib/router.js";
import { act, confirmed, notice, table } from "../lib/widgets.js";
import { studyForm } from "./form.js";
import { KINDS } from "./kinds.js";
import { stateBadge } from "./status.js";

/** @import { Job } from "../lib/jobs.js" */
/** @import { SessionSummary } from "../session/types.js" */

const REFRESH = 2000; // milliseconds

/**
 * @param {HTMLElement} root
 * @param {import("../lib/router.js").Visit} visit
 */
export async function show(root, visit) {
  const { signal } = visit;
  const [sessions] = await Promise.all([
    everyItem("/sessions", { signal }),
    load("/static/studies/studies.css"),
  ]);
  const [form, earlier] = await Promise.all([
    sessions.length > 0
      ? studyForm(sessions, visit)
      : notice(
          "info",
          "A study runs on the problem of a session. ",
          h("a", { href: "#/setup" }, "Start a session first."),
        ),
    earlierStudies(sessions, signal),
  ]);
  setTitle("Studies");
  const lede =
    "A closer look at a problem. A study takes seconds to minutes, and goes on if you leave the page.";
  const heading = h("div", { class: "stack tight" }, h("h1", {}, "Studies"), h("p", { class: "lede" }, lede));
  fill(root, h("div", { class: "page" }, heading, form, earlier));
}

/**
 * @param {SessionSummary[]} sessions
 * @param {AbortSignal} signal
 */
async function earlierStudies(sessions, signal) {
  const [list, outlet] = [h("div"), h("div", { class: "outlet" })];
  const section = h("section", { class: "card stack" }, h("h2", {}, "Your studies"), outlet, list);
  const names = new Map(sessions.map(({ id, name }) => [id, name]));
  /** @type {Map<string, HTMLElement>} */
  const states = new Map();
  /** @type {() => Promise<Job[]>} */
  const fetched = async () => (await everyItem("/jobs", { signal })).filter(({ kind }) => kind in KINDS);

  async function draw() {
    const jobs = await fetched();
    section.hidden = jobs.length === 0;
    fill(
      list,
      table("Your studies", ["Study", "Problem", "Started", "State", { number: "Delete" }], jobs.map(row)),
    );
    return jobs;
  }

  /** @param {Job} job */
  function row(job) {
    const [{ title }, state] = [KINDS[job.kind], h("span", {}, stateBadge(job))];
    states.set(job.id, state);
    const label = `Delete ${title} of ${moment(job.created_at)}`;
    const remove = quietButton("Delete", label, async () => {
      if (
        !(await confirmed("Delete this study?", "It is stopped, and its result is lost for good.", "Delete"))
      )
        return;
      await act(remove, outlet, () => api.delete(`/jobs/${job.id}?forget=true`).then(draw));
    });
    const problem = names.get(job.session ?? "") ?? job.dataset.name;
    return [h("a", { href: `#/studies/${job.id}` }, title), problem, moment(job.created_at), state, remove];
  }

  /** Only the states change, so the keyboard stays where it is. @param {Job[]} jobs */
  async function follow(jobs) {
    while (jobs.some(isActive) && !signal.aborted) {
      await new Promise((resolve) => setTimeout(resolve, REFRESH));
      jobs = await fetched().catch(() => jobs);
      for (const job of jobs) states.get(job.id)?.replaceChildren(stateBadge(job));
    }
  }

  follow(await draw());
  return section;
}
