/** The steering controls: a bar and a mark for each objective, the step size, and the button. */

import { assign, fill, h, uniqueId } from "../lib/dom.js";
import { act, segments } from "../lib/widgets.js";
import { reading, shortText, tint } from "../session/figures.js";
import { MARKS } from "../session/places.js";
import { remembered } from "./memory.js";

/** @import { Mark } from "../session/types.js" */
/** @import { Workspace } from "./state.js" */

/** The factor on each marked objective's emphasis. With none, the server narrows it as marks reverse. */
const STEPS = { Auto: undefined, Small: 1.15, Medium: 1.5, Large: 2.5 };

/** @typedef {keyof typeof STEPS} StepSize */

const MARK_CHOICES = /** @type {[Mark, string][]} */ (Object.entries(MARKS));
const STEP_CHOICES = Object.keys(STEPS).map((size) => /** @type {[StepSize, string]} */ ([size, size]));

/** @param {Workspace} workspace */
export function wishPanel(workspace) {
  const { id, objectives } = workspace.session;
  const draft = remembered(`wish:${id}`, {
    marks: Object.fromEntries(objectives.map((objective) => [objective.id, /** @type {Mark} */ ("keep")])),
    size: /** @type {StepSize} */ ("Auto"),
  });
  const outlet = h("div", { class: "outlet" });
  const reason = h("p", { class: "hint reason", id: uniqueId(), "aria-live": "polite" });
  const find = h("button", { class: "button primary", "aria-describedby": reason.id }, "Find portfolios");

  function explain() {
    const lack = lacking(Object.values(draft.marks));
    assign(find, { "aria-disabled": lack !== null });
    fill(reason, lack ?? "Only what you give can get worse.");
  }

  const rows = objectives.map((objective, index) => {
    const marks = segments(`Mark for ${objective.label}`, MARK_CHOICES, draft.marks[objective.id], (mark) => {
      draft.marks = { ...draft.marks, [objective.id]: mark };
      explain();
    });
    return h("div", { class: "objective", style: tint(objectives, index) }, gauge(workspace, index), marks);
  });
  const sizes = segments("Step size", STEP_CHOICES, draft.size, (size) => {
    draft.size = size;
  });

  /** @param {SubmitEvent} event */
  function onsubmit(event) {
    event.preventDefault();
    if (lacking(Object.values(draft.marks))) return;
    act(find, outlet, () => workspace.iterate({ marks: draft.marks, step: STEPS[draft.size] }));
  }

  explain();
  return h(
    "form",
    { class: "card wish", "aria-label": "Your marks", onsubmit },
    h("h2", {}, "What should change?"),
    h("div", { class: "objectives scroll" }, rows),
    h("div", { class: "step-size" }, h("span", { class: "hint", "aria-hidden": true }, "Step"), sizes),
    find,
    reason,
    outlet,
  );
}

/**
 * Why the button is off, or null when it is on.
 * @param {Mark[]} marks
 */
function lacking(marks) {
  const [improves, gives] = [marks.includes("improve"), marks.includes("impair")];
  if (improves) return gives ? null : "Now mark something to give in return.";
  return gives ? "Now mark something to improve." : "Mark one to improve and one to give.";
}

/**
 * An objective's figure, and its place between worst and best. The elements stay, so that the dot glides.
 * @param {Workspace} workspace
 * @param {number} index
 */
function gauge(workspace, index) {
  const objective = workspace.session.objectives[index];
  const figure = h("span", { class: "figure" });
  const [worst, best] = [h("span"), h("span")];
  const before = h("span", { class: "before", title: "Before this step" });
  const bar = h("div", { class: "bar", "aria-hidden": true }, before, h("span", { class: "now" }));
  workspace.watch(() => {
    const { figures } = workspace.candidate.portfolio;
    const scale = workspace.scales[index];
    fill(figure, reading(objective, figures[objective.id]));
    fill(worst, shortText(objective, scale.worst));
    fill(best, shortText(objective, scale.best));
    assign(bar, {
      style: `--now: ${scale.merit(figures)}; --before: ${scale.merit(workspace.previous?.figures ?? figures)}`,
    });
  });
  return h(
    "div",
    { class: "gauge" },
    h(
      "div",
      { class: "top" },
      h("span", { class: "objective-name", title: objective.label }, objective.label),
      figure,
    ),
    h("span", { class: "end worst" }, h("span", { class: "word" }, "worst "), worst),
    bar,
    h("span", { class: "end best" }, h("span", { class: "word" }, "best "), best),
  );
}
