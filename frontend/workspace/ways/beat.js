/** Beat my portfolio: be better on every objective than a starting point. */

import { read } from "../../forms/numbers.js";
import { assign, h } from "../../lib/dom.js";
import { remembered } from "../../lib/memory.js";
import { field, fold } from "../../lib/widgets.js";
import { pointAt, tint } from "../../session/figures.js";
import { startName } from "../../session/places.js";
import { LevelField, mainButton, readableValues, typedValues, wayForm } from "./parts.js";

/** @import { Objective, Session, Values } from "../../session/types.js" */
/** @import { Sketch, Workspace } from "../state.js" */

const UTILITIES = {
  cobb_douglas: "Gain everywhere (Cobb-Douglas)",
  leontief: "Gain in fixed proportions (Leontief)",
  ces: "Set how far gains substitute (CES)",
};

/**
 * @param {Workspace} workspace
 * @param {(sketch: Sketch) => void} draw
 */
export function beatWay(workspace, draw) {
  const { session } = workspace;
  const { objectives } = session;
  const starts = startsOf(session);
  const draft = remembered(`beat:${session.id}`, { start: starts[0].id, texts: objectives.map(() => "") });
  const options = [...starts, { id: "typed", name: "Values that I type" }].map(({ id, name }) =>
    h("option", { value: id, selected: id === draft.start }, name),
  );
  const list = h("select", { onchange: show }, options);
  const named = () => starts.find(({ id }) => id === list.value);
  const fields = objectives.map((objective, index) => {
    const caption = h("span", { class: "objective-name", style: tint(objectives, index) }, objective.label);
    const level = new LevelField(objective, `${objective.label} to beat`, caption, () => {
      list.value = "typed";
      show();
    });
    level.input.value = draft.texts[index];
    return level;
  });

  function show() {
    const start = named();
    const { values, figures } = pointAt(objectives, start?.values ?? readableValues(fields));
    if (start) for (const level of fields) level.figure = figures[level.objective.id];
    Object.assign(draft, { start: list.value, texts: fields.map(({ input }) => input.value) });
    const whole = Object.keys(values).length === objectives.length;
    const spots = start?.onChart ? [] : [{ name: "To beat", symbol: "cross", figures }];
    draw(whole ? { toBeat: { name: startName(list.value), figures }, spots } : {});
  }

  const sharing = utilityFold(objectives);
  const controls = h(
    "div",
    { class: "controls scroll" },
    h("p", { class: "hint" }, "Finds a portfolio that is better on every objective at once."),
    field(
      "Start from",
      list,
      !session.holdings && h("a", { href: `#/setup?fork=${session.id}` }, "Add your holdings"),
    ),
    h(
      "div",
      { class: "stack tight" },
      fields.map(({ element }) => element),
    ),
    sharing.element,
  );
  show();
  return wayForm({ title: "Beat my portfolio", controls, button: mainButton("Beat my portfolio") }, () => {
    const disagreement = named()?.id ?? typedValues(fields);
    return workspace.iterate({ method: { name: "utility", disagreement, ...sharing.stated() } });
  });
}

/**
 * @param {Session} session
 * @returns {{id: string, name: string, values: Values, onChart?: boolean}[]}
 */
function startsOf({ holdings, equal_weight, nadir }) {
  return [
    holdings && { id: "holdings", name: "Current holdings", values: holdings.values, onChart: true },
    equal_weight && { id: "equal_weight", name: "Equal weights", values: equal_weight.values, onChart: true },
    { id: "nadir", name: "The frontier’s worst of each", values: nadir },
  ].filter((start) => start !== null);
}

/** @param {Objective[]} objectives */
function utilityFold(objectives) {
  const options = Object.entries(UTILITIES).map(([value, text]) => h("option", { value }, text));
  const kind = h("select", { onchange: show }, options);
  const number = (/** @type {string} */ name, /** @type {string} */ value) =>
    h("input", { "aria-label": name, value, autocomplete: "off" });
  const line = (/** @type {string} */ text, /** @type {HTMLElement} */ input) =>
    h("label", { class: "level plain" }, h("span", { class: "caption" }, text), input);
  const alphas = objectives.map(({ label }) => number(`Weight of ${label}`, "1"));
  const rho = number("Substitution ρ", "-0.5");
  const rhoLine = line("Substitution ρ, up to 1", rho);
  const meaning = h("p", { class: "hint" });

  function show() {
    rhoLine.hidden = kind.value !== "ces";
    meaning.textContent =
      kind.value === "leontief"
        ? "Weight × gain is made equal, so a larger weight gets a smaller gain."
        : "A larger weight gets more of the gain. With 0 it is only kept no worse.";
  }

  show();
  const lines = objectives.map(({ label }, index) => line(`Weight of ${label}`, alphas[index]));
  return {
    element: fold(
      "How to share the gains",
      h("div", { class: "stack tight" }, field("Utility", kind), rhoLine, lines, meaning),
    ),
    stated: () => ({
      utility: kind.value,
      alpha: Object.fromEntries(objectives.map(({ id }, index) => [id, numberIn(alphas[index])])),
      rho: kind.value === "ces" ? numberIn(rho) : undefined,
    }),
  };
}

/** @param {HTMLInputElement} input */
function numberIn(input) {
  const number = read(input.value) ?? Number.NaN;
  assign(input, { "aria-invalid": !Number.isFinite(number) || null });
  if (Number.isFinite(number)) return number;
  throw new Error(`${input.getAttribute("aria-label")} is “${input.value}”. Type a number.`);
}
