/** What the ways to steer share. */

import { read, written } from "../../forms/numbers.js";
import { assign, h } from "../../lib/dom.js";
import { act } from "../../lib/widgets.js";
import { valueFor } from "../../session/figures.js";

/** @import { Child } from "../../lib/dom.js" */
/** @import { Objective, Values } from "../../session/types.js" */

/**
 * A way's form: its controls scroll, and its button and any error stay in view.
 * @param {{title: string, aside?: Child, controls: Child, button: HTMLElement, footer?: Child}} parts
 * @param {() => Promise<unknown>} submit
 */
export function wayForm({ title, aside, controls, button, footer }, submit) {
  const outlet = h("div", { class: "outlet" });
  const onsubmit = (/** @type {SubmitEvent} */ event) => {
    event.preventDefault();
    if (button.getAttribute("aria-disabled") !== "true") act(button, outlet, submit);
  };
  const heading = h("div", { class: "row spread" }, h("h2", {}, title), aside);
  return h(
    "form",
    { class: "way", "aria-label": title, onsubmit },
    heading,
    controls,
    button,
    footer,
    outlet,
  );
}

/** @type {(text: string) => HTMLButtonElement} */
export const mainButton = (text) => h("button", { class: "button primary" }, text);

/** A field for a level of an objective, typed in the units that the page shows. */
export class LevelField {
  /**
   * @param {Objective} objective
   * @param {string} name For screen readers, and in errors.
   * @param {Child} caption
   * @param {() => void} [changed]
   */
  constructor(objective, name, caption, changed) {
    this.objective = objective;
    this.name = name;
    this.input = h("input", { "aria-label": name, autocomplete: "off", oninput: changed });
    this.caption = h("span", { class: "caption" }, caption);
    this.element = h("label", { class: "level" }, this.caption, this.input, h("span", {}, objective.unit));
  }

  /** Null if the field is empty, and NaN if it holds no level that the objective can take. */
  get figure() {
    const { unit, shape } = this.objective;
    const figure = read(unit.startsWith("%") ? this.input.value.replace(/%\s*$/, "") : this.input.value);
    if (figure === null) return null;
    const impossible = (shape === "root" && figure < 0) || (shape === "inverse" && figure <= 0);
    return impossible || !Number.isFinite(figure) ? Number.NaN : figure;
  }

  set figure(figure) {
    this.input.value = LevelField.text(figure);
    assign(this.input, { "aria-invalid": null });
  }

  /** @param {number | null} figure */
  static text(figure) {
    return figure === null ? "" : written(Number(figure.toPrecision(3)));
  }
}

/**
 * The values typed, by objective. Empty fields are left out, and one that cannot be read is an error.
 * @param {LevelField[]} fields
 * @returns {Values}
 */
export function typedValues(fields) {
  for (const { input, figure } of fields) assign(input, { "aria-invalid": Number.isNaN(figure) || null });
  const wrong = fields.find(({ figure }) => Number.isNaN(figure));
  if (wrong) {
    const kind = wrong.objective.shape === "linear" ? "a number" : "a number above 0";
    throw new Error(`${wrong.name} is “${wrong.input.value}”. Type ${kind}, such as 12.5 or 40M.`);
  }
  return readableValues(fields);
}

/**
 * The values typed so far, for drawing.
 * @param {LevelField[]} fields
 * @returns {Values}
 */
export function readableValues(fields) {
  return Object.fromEntries(
    fields.flatMap(({ objective, figure }) =>
      figure === null || Number.isNaN(figure) ? [] : [[objective.id, valueFor(objective, figure)]],
    ),
  );
}
