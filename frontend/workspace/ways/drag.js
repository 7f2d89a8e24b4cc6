/** Drag one objective and watch the others respond. Letting go solves exactly. */

import { assign, fill, h, uniqueId } from "../../lib/dom.js";
import { listed } from "../../lib/format.js";
import { describe, pointAt, tint, valueFor } from "../../session/figures.js";
import { gauge, handle } from "../gauge.js";
import { betweenFold } from "./between.js";
import { mainButton, wayForm } from "./parts.js";
import { along, Paths } from "./path.js";

/** @import { Sketch, Workspace } from "../state.js" */

const INVITATION = "Drag a dot, or use the arrow keys.";

/**
 * @param {Workspace} workspace
 * @param {(sketch: Sketch) => void} draw
 */
export function dragWay(workspace, draw) {
  return new Dragging(workspace, draw).element;
}

class Dragging {
  /** @type {{index: number, level: number} | undefined} */
  #move;
  #byPointer = false;
  #reason = h("p", { class: "hint reason", id: uniqueId(), "aria-live": "polite" });
  #button = assign(mainButton("Solve here"), { "aria-describedby": this.#reason.id });

  /**
   * @param {Workspace} workspace
   * @param {(sketch: Sketch) => void} draw
   */
  constructor(workspace, draw) {
    const { objectives } = workspace.session;
    this.workspace = workspace;
    this.draw = draw;
    this.paths = new Paths(workspace, () => this.#show());
    this.handles = objectives.map(({ label }, index) => this.#handle(label, index));
    this.locks = objectives.map(({ label }) =>
      h("input", { type: "checkbox", "aria-label": `Lock ${label}`, onchange: () => this.#drop() }),
    );
    const rows = objectives.map((_, index) =>
      h(
        "div",
        { class: "objective", style: tint(objectives, index) },
        gauge(workspace, index, this.handles[index]),
        h("label", { class: "check hint lock" }, this.locks[index], "Lock: no worse than now"),
      ),
    );
    const controls = h("div", { class: "objectives scroll dragged" }, rows, betweenFold(workspace));
    this.element = wayForm(
      { title: "Drag along the frontier", controls, button: this.#button, footer: this.#reason },
      () => this.#solve(),
    );
    let standing = workspace.candidate;
    workspace.watch(() => {
      if (standing !== workspace.candidate) this.#move = undefined;
      standing = workspace.candidate;
      this.#show();
    });
  }

  /**
   * @param {string} label
   * @param {number} index
   */
  #handle(label, index) {
    const prepare = () => {
      this.paths.forgetFailures();
      if (!this.#obstacle(index)) this.#path(index);
    };
    return assign(handle(`Drag ${label}`), {
      onpointerenter: prepare,
      onfocus: prepare,
      onpointerdown: () => {
        this.#byPointer = true;
      },
      oninput: () => this.#moved(index),
      onpointerup: () => this.#byPointer && this.#move?.index === index && this.element.requestSubmit(),
      // On a touch screen, the finger went on to scroll the page.
      onpointercancel: () => this.#drop(),
      onkeydown: (/** @type {KeyboardEvent} */ event) => {
        this.#byPointer = false;
        if (event.key === "Escape") this.#drop();
        if (event.key !== "Enter") return;
        event.preventDefault();
        this.element.requestSubmit();
      },
    });
  }

  get #locked() {
    return this.workspace.session.objectives.filter((_, index) => this.locks[index].checked);
  }

  /** @param {number} index */
  #path(index) {
    const ids = this.#locked.map(({ id }) => id);
    return this.paths.get(this.workspace.session.objectives[index].id, ids);
  }

  /**
   * Why an objective cannot be dragged, or null when it can.
   * @param {number} index
   */
  #obstacle(index) {
    const { label } = this.workspace.session.objectives[index];
    if (this.locks[index].checked) return `Unlock ${label} to drag it.`;
    if (this.#locked.length === this.locks.length - 1) return "Unlock another, so that it can give.";
    return this.workspace.scales[index].flat ? `${label} is the same all along the frontier.` : null;
  }

  /** @param {number} index */
  #moved(index) {
    const obstacle = this.#obstacle(index);
    const scale = this.workspace.scales[index];
    const level = valueFor(scale.objective, scale.figureAt(this.handles[index].valueAsNumber));
    if (this.#button.getAttribute("aria-busy") !== "true")
      this.#move = obstacle ? undefined : { index, level };
    this.#show();
    if (obstacle) fill(this.#reason, obstacle);
  }

  #drop() {
    this.#move = undefined;
    this.#show();
  }

  #show() {
    const { session, scales, candidate } = this.workspace;
    const { values, reason } = this.#preview();
    const { figures } = pointAt(session.objectives, { ...candidate.portfolio.values, ...values });
    const readings = describe(session.objectives, figures);
    for (const [index, input] of this.handles.entries()) {
      input.valueAsNumber = scales[index].place(figures);
      assign(input, { "aria-valuetext": [readings[index], ...readings.toSpliced(index, 1)].join(", ") });
    }
    assign(this.#button, { "aria-disabled": !this.#move });
    if (this.#reason.textContent !== reason) fill(this.#reason, reason);
    const whole = Object.keys(values).length === scales.length;
    const spots = whole ? [{ name: "Preview", symbol: "circle-open", figures }] : [];
    this.draw(this.#move ? { preview: figures, spots } : {});
  }

  /** Until its path is here, a handle moves alone. */
  #preview() {
    if (!this.#move) return { values: {}, reason: INVITATION };
    const { index, level } = this.#move;
    const { id } = this.workspace.session.objectives[index];
    const path = this.#path(index);
    const go = this.#byPointer ? "Let go to solve." : "Enter solves, Esc cancels.";
    if (path === null) return { values: { [id]: level }, reason: `Preparing the preview… ${go}` };
    if (path instanceof Error) return { values: { [id]: level }, reason: `No preview. ${go}` };
    const locks = listed(this.#locked.map(({ label }) => label));
    const stopped = level < path.levels[0] || level > path.levels[path.levels.length - 1];
    const note = stopped
      ? `It stops here${locks && `, with ${locks} locked`}.`
      : `${path.approximate ? "A rough" : "A"} preview.`;
    return { values: along(path, level), reason: `${note} ${go}` };
  }

  async #solve() {
    if (!this.#move) return;
    const { index, level } = this.#move;
    const objective = this.workspace.session.objectives[index].id;
    const locked = this.#locked.map(({ id }) => id);
    // If it fails, the preview stays, and the button tries again.
    await this.workspace.iterate({ method: { name: "drag", objective, level, locked } });
  }
}
