/** The form: presets, the folds, and beside them the summary and the button that starts a session. */

import { button } from "../forms/controls.js";
import { redraw } from "../forms/redraw.js";
import { ApiError, api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { counted } from "../lib/format.js";
import { go } from "../lib/router.js";
import { act, confirmed, field, notice } from "../lib/widgets.js";
import { settleAfterClicks, suggestions } from "./assets.js";
import { clearMended, showFaults } from "./checks.js";
import { problemOf } from "./draft.js";
import { input } from "./fields.js";
import { infeasibleNotice } from "./mends.js";
import { presetCards } from "./presets.js";
import { folds, summary } from "./sections.js";

/** @import { Setup } from "./state.js" */

const CHANGED = "You have changed the form since. Start again to check it.";

/**
 * @param {Setup} setup
 * @param {HTMLElement} datasetField
 * @param {AbortSignal} signal
 */
export function setupForm(setup, datasetField, signal) {
  const [presets, parts, outlet] = [h("div"), h("div"), h("div", { class: "outlet" })];
  const starter = h(
    "button",
    { class: "button primary large", type: "button", onclick: start },
    "Start steering",
  );
  // With no submit button, Enter in a field settles that field and does not start a session by accident.
  const form = h(
    "form",
    { class: "form-columns", novalidate: true, onsubmit: (event) => event.preventDefault() },
    h(
      "div",
      { class: "stack" },
      h("section", { class: "card stack" }, datasetField, presets),
      h("section", { class: "card parts" }, h("h2", {}, "Adjust it, if you like"), parts),
    ),
    sideCard(setup, starter, outlet),
    suggestions(setup.market),
  );
  let faulted = false;

  function draw() {
    redraw(presets, presetCards(setup));
    redraw(parts, folds(setup));
    if (faulted) faulted = showFaults(form).length > 0;
  }

  function start() {
    const faults = showFaults(form);
    faulted = faults.length > 0;
    if (!faulted) {
      act(starter, outlet, create);
      return;
    }
    faults[0].focus();
    const told = notice("error", `Put ${counted(faults.length, "marked field")} right, then start again.`);
    fill(outlet, h("div", { class: "marked" }, told));
  }

  async function create() {
    starter.focus({ preventScroll: true });
    try {
      const session = await api.post("/sessions", request(setup), { signal });
      setup.forget();
      go(`#/sessions/${session.id}`);
    } catch (error) {
      if (!(error instanceof ApiError) || error.code !== "infeasible") throw error;
      fill(outlet, infeasibleNotice(setup, error, start));
      outlet.scrollIntoView({ block: "nearest" });
    }
  }

  settleAfterClicks(form);
  form.addEventListener("input", () => setup.edited());
  setup.addEventListener("redraw", draw);
  setup.addEventListener("edit", () => {
    clearMended(form);
    // A refusal stays to be read while the form is changed, but its mends were for the problem as it was.
    outlet.querySelector(".mends")?.replaceWith(h("p", { class: "hint" }, CHANGED));
    if (!form.querySelector("[aria-invalid]")) outlet.querySelector(".marked")?.remove();
  });
  draw();
  return form;
}

/** @param {Setup} setup */
function request(setup) {
  const { draft, market, origin } = setup;
  return {
    problem: problemOf(draft, market),
    name: setup.name.trim() || defaultName(setup),
    ...(origin && { forked_from: origin.id, solver: origin.solver }),
  };
}

/** @param {Setup} setup */
function defaultName({ origin, market }) {
  if (!origin) return market.dataset.name;
  const [, stem, copy] = /^(.*) \((\d{1,3})\)$/s.exec(origin.name) ?? ["", origin.name, "1"];
  return `${[...stem].slice(0, 100).join("")} (${Number(copy) + 1})`;
}

/**
 * @param {Setup} setup
 * @param {HTMLElement} starter
 * @param {HTMLElement} outlet
 */
function sideCard(setup, starter, outlet) {
  const [lines, based] = [h("dl", { class: "problem" }), h("span", { class: "hint" })];
  const reset = button("Reset", askReset, { class: "button quiet small" });

  async function askReset() {
    const back = setup.origin ? "the problem of the old session" : `“${setup.preset.name}”`;
    if (!(await confirmed("Reset the form?", `It goes back to ${back}, and your entries are lost.`, "Reset")))
      return;
    setup.reset();
    starter.focus();
  }

  function draw() {
    fill(lines, summary(setup));
    fill(based, setup.preset.name, setup.customised && ", with your changes");
    reset.hidden = !setup.changed;
  }

  setup.addEventListener("edit", draw);
  draw();
  return h(
    "section",
    { class: "card stack side" },
    h("div", { class: "row spread" }, h("div", {}, h("h2", {}, "Your problem"), based), reset),
    lines,
    field("Session name", input(setup, "name", { placeholder: defaultName(setup) })),
    h("div", { class: "stack launch" }, starter, outlet),
  );
}
