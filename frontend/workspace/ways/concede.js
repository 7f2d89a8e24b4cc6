/** Concessions from the ideal, by a slider or a base point, with bounds on the outcome before the solve. */

import { api } from "../../lib/api.js";
import { assign, fill, h } from "../../lib/dom.js";
import { listed, percent } from "../../lib/format.js";
import { remembered } from "../../lib/memory.js";
import { field, fold } from "../../lib/widgets.js";
import { figureFor, fullText, pointAt, shortText, tint } from "../../session/figures.js";
import { LevelField, mainButton, readableValues, typedValues, wayForm } from "./parts.js";

/** @import { Box, Figures, Objective } from "../../session/types.js" */
/** @import { Sketch, Workspace } from "../state.js" */

/** In the order in which the server picks the risk for the slider. */
const RISKS = ["variance", "semivariance", "mad", "cvar", "beta"];
/** How long the slider rests before bounds are asked for. */
const REST_MS = 120;

/**
 * @param {Workspace} workspace
 * @param {(sketch: Sketch) => void} draw
 */
export function concedeWay(workspace, draw) {
  return new Conceding(workspace, draw).element;
}

class Conceding {
  /** @type {Box | undefined} */
  #box;
  #asking = new AbortController();
  #outcome = h("div", { class: "outcome", role: "status" });
  #freely = h("p", { class: "hint" });

  /**
   * @param {Workspace} workspace
   * @param {(sketch: Sketch) => void} draw
   */
  constructor(workspace, draw) {
    const { id, objectives } = workspace.session;
    const [risk] = RISKS.flatMap((name) => objectives.filter((objective) => objective.id === name));
    const reward = objectives.find((objective) => objective.id === "return");
    this.workspace = workspace;
    this.draw = draw;
    this.plane = risk && reward ? [risk, reward] : undefined;
    this.draft = remembered(`concede:${id}`, { boldness: 0.5, texts: objectives.map(() => "") });
    this.fields = objectives.map((objective, index) => {
      const caption = h("span", { class: "objective-name", style: tint(objectives, index) }, objective.label);
      const level = new LevelField(objective, `Base ${objective.label}`, caption, () => this.#changed());
      level.input.value = this.draft.texts[index];
      return level;
    });
    this.slider = h("input", { type: "range", min: 0, max: 1, step: 0.01, value: this.draft.boldness });
    this.slider.oninput = () => this.#pointAt({});
    this.element = wayForm(
      {
        title: "What would you concede?",
        controls: this.#controls(),
        button: mainButton("Find the portfolio"),
      },
      () => workspace.iterate({ method: { name: "concessions", ...this.#direction(typedValues) } }),
    );
    this.#changed();
  }

  #controls() {
    const lines = this.fields.map(({ element }) => element);
    const base = fold("Base point", h("div", { class: "stack tight" }, lines));
    base.open = !this.plane || this.#byBasePoint;
    const ends = h("p", { class: "row spread hint" }, h("span", {}, "Cautious"), h("span", {}, "Bold"));
    const lead = this.plane
      ? "Slide, or click a base point on the chart: a mix that you would settle for."
      : "Type a base point: a mix that you would settle for.";
    return h(
      "div",
      { class: "controls scroll" },
      h("p", { class: "hint" }, `No portfolio is best at everything. ${lead}`),
      this.plane && h("div", { class: "boldness" }, field("Boldness", this.slider), ends),
      this.#outcome,
      this.#freely,
      base,
    );
  }

  get #byBasePoint() {
    return !this.plane || this.fields.some(({ input }) => input.value.trim());
  }

  /** @param {typeof typedValues} valuesOf */
  #direction(valuesOf) {
    return this.#byBasePoint
      ? { base_point: valuesOf(this.fields) }
      : { boldness: this.slider.valueAsNumber };
  }

  /** @param {Figures} figures None hands over to the slider. */
  #pointAt(figures) {
    for (const level of this.fields) level.figure = figures[level.objective.id] ?? null;
    if (this.#byBasePoint) this.element.querySelector("details")?.toggleAttribute("open", true);
    this.#changed();
  }

  #changed() {
    const direction = this.#direction(readableValues);
    const boldness = this.slider.valueAsNumber;
    Object.assign(this.draft, { boldness, texts: this.fields.map(({ input }) => input.value) });
    assign(this.slider, { "aria-valuetext": `${percent(boldness, 0)} bold`, "data-idle": this.#byBasePoint });
    const ids = direction.base_point
      ? Object.keys(direction.base_point)
      : (this.plane ?? []).map(({ id }) => id);
    const free = this.workspace.session.objectives.filter(({ id }) => !ids.includes(id));
    const names = listed(free.map(({ label }) => label));
    fill(
      this.#freely,
      ids.length > 0 &&
        free.length > 0 &&
        `${names} may get much worse. To prevent that, fill in the base point.`,
    );
    this.#asking.abort();
    this.#asking = new AbortController();
    if (ids.toSorted().join() === "return,variance") this.#bound(direction, this.#asking.signal);
    else this.#show(undefined, "The outcome is shown in advance only for risk and return alone.");
    this.#sketch();
  }

  /**
   * The last box stays until the next is here, so that nothing flickers.
   * @param {object} direction
   * @param {AbortSignal} outdated
   */
  async #bound(direction, outdated) {
    assign(this.#outcome, { "aria-busy": true });
    await new Promise((resolve) => setTimeout(resolve, REST_MS));
    const signal = AbortSignal.any([outdated, this.workspace.signal]);
    try {
      const body = { problem: this.workspace.session.problem, ...direction };
      this.#show(await api.post("/bounds", body, { signal }));
    } catch (error) {
      if (!signal.aborted) this.#show(undefined, error instanceof Error ? error.message : String(error));
    }
  }

  /**
   * @param {Box | undefined} box
   * @param {string} [why] Why there is none.
   */
  #show(box, why) {
    this.#box = box;
    assign(this.#outcome, { "aria-busy": false });
    const lines = box ? (this.plane ?? []).map((objective) => boundLine(objective, box)) : [];
    fill(this.#outcome, h("p", { class: "hint" }, why ?? "The portfolio will lie within"), lines);
    this.#sketch();
  }

  #sketch() {
    const { figures } = pointAt(this.workspace.session.objectives, readableValues(this.fields));
    const placed = this.plane?.every(({ id }) => id in figures);
    this.draw({
      plane: this.plane,
      box: this.#box,
      spots: placed ? [{ name: "Base point", symbol: "cross", figures }] : [],
      pointAt: (pointed) => this.#pointAt(pointed),
    });
  }
}

/**
 * @param {Objective} objective
 * @param {Box} box
 */
function boundLine(objective, { lower, upper }) {
  const [low, high] = [lower, upper].map((values) => figureFor(objective, values[objective.id]));
  // Rounded outwards, so that what is shown still holds.
  const rounded = (/** @type {number} */ figure, /** @type {(x: number) => number} */ round) => {
    const per = Math.abs(figure) < 5 ? 100 : 10;
    return round(figure * per) / per;
  };
  const span = `${shortText(objective, rounded(low, Math.floor))} to ${fullText(objective, rounded(high, Math.ceil))}`;
  return h("p", { class: "row spread" }, objective.label, h("span", { class: "reading" }, span));
}
