/** The default way to steer: a mark for each objective, with a level if wanted, and the step size. */

import { assign, fill, h, uniqueId } from "../../lib/dom.js";
import { remembered } from "../../lib/memory.js";
import { segments } from "../../lib/widgets.js";
import { tint } from "../../session/figures.js";
import { MARKS } from "../../session/places.js";
import { gauge } from "../gauge.js";
import { LevelField, mainButton, typedValues, wayForm } from "./parts.js";

/** @import { Mark } from "../../session/types.js" */
/** @import { Workspace } from "../state.js" */

/** The factor on each marked objective's emphasis. With none, the server narrows it as marks reverse. */
const STEPS = { Auto: undefined, Small: 1.15, Medium: 1.5, Large: 2.5 };

/** @typedef {keyof typeof STEPS} StepSize */

const MARK_CHOICES = /** @type {[Mark, string][]} */ (Object.entries(MARKS));
const STEP_CHOICES = Object.keys(STEPS).map((size) => /** @type {[StepSize, string]} */ ([size, size]));

/** @param {Workspace} workspace */
export function marksWay(workspace) {
  const { id, objectives } = workspace.session;
  const draft = remembered(`wish:${id}`, {
    marks: Object.fromEntries(objectives.map((objective) => [objective.id, /** @type {Mark} */ ("keep")])),
    size: /** @type {StepSize} */ ("Auto"),
    levelled: false,
    levels: objectives.map(() => ""),
  });
  const reason = h("p", { class: "hint reason", id: uniqueId(), "aria-live": "polite" });
  const button = assign(mainButton("Find portfolios"), { "aria-describedby": reason.id });
  /** @type {LevelField[]} */
  const levels = objectives.map((objective, index) => {
    const field = new LevelField(objective, `Level for ${objective.label}`, "", () => {
      draft.levels = levels.map(({ input }) => input.value);
    });
    assign(field.input, { value: draft.levels[index], placeholder: "any" });
    return field;
  });

  function explain() {
    const lack = lacking(Object.values(draft.marks));
    assign(button, { "aria-disabled": lack !== null });
    fill(reason, lack ?? "Only what you give can get worse.");
    for (const { objective, element, caption } of levels) {
      const mark = draft.marks[objective.id];
      element.hidden = !draft.levelled || mark === "keep";
      fill(caption, mark === "improve" ? "Improve as far as" : "May worsen to");
    }
  }

  const rows = objectives.map((objective, index) =>
    h(
      "div",
      { class: "objective", style: tint(objectives, index) },
      gauge(workspace, index),
      segments(`Mark for ${objective.label}`, MARK_CHOICES, draft.marks[objective.id], (mark) => {
        draft.marks = { ...draft.marks, [objective.id]: mark };
        levels[index].figure = null;
        draft.levels = draft.levels.with(index, "");
        explain();
      }),
      levels[index].element,
    ),
  );
  const sizes = segments("Step size", STEP_CHOICES, draft.size, (size) => {
    draft.size = size;
  });
  const levelled = h("input", { type: "checkbox", checked: draft.levelled });
  levelled.onchange = () => {
    draft.levelled = levelled.checked;
    explain();
  };
  const aside = h(
    "label",
    { class: "check hint", title: "Say how far each marked objective should go" },
    levelled,
    "Levels",
  );
  const controls = [
    h("div", { class: "objectives scroll" }, rows),
    h("div", { class: "step-size" }, h("span", { class: "hint", "aria-hidden": true }, "Step"), sizes),
  ];

  explain();
  return wayForm({ title: "What should change?", aside, controls, button, footer: reason }, () => {
    const typed = typedValues(levels.filter(({ element }) => !element.hidden));
    return workspace.iterate({
      marks: draft.marks,
      step: STEPS[draft.size],
      levels: Object.keys(typed).length > 0 ? typed : undefined,
    });
  });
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
