/** The chart, in whichever view the investor picks. Steering never waits for it. */

import { assign, fill, h } from "../../lib/dom.js";
import { remembered } from "../../lib/memory.js";
import { act, errorNotice, segments } from "../../lib/widgets.js";
import { axisPicker, firstAxes, legend, viewsFor } from "./controls.js";
import { Layers } from "./layers.js";
import { loadPlotly } from "./plotly.js";
import { sceneOf, sceneTable } from "./scene.js";
import { HOME_CAMERA } from "./surface.js";

/** @import { Frontier, Objective, Place, Point } from "../../session/types.js" */
/** @import { Workspace } from "../state.js" */

/** @import { View } from "./controls.js" */

/** @type {Frontier} */
const NO_FRONTIER = { objectives: [], points: [], triangles: [] };

/** @param {Workspace} workspace */
export function chartPanel(workspace) {
  return new Chart(workspace).element;
}

class Chart {
  #status = h("div", { class: "chart-status" });
  #caption = h("p", { class: "hint caption" });
  #outlet = h("div", { class: "outlet" });
  #table = h("div", { class: "plot", hidden: true });
  #reset = h(
    "button",
    { class: "button quiet small reset", type: "button", onclick: () => this.#resetCamera() },
    "Reset view",
  );
  /** @type {Frontier} */
  #frontier = NO_FRONTIER;
  #drawing = Promise.resolve();
  #queued = false;

  /** @param {Workspace} workspace */
  constructor(workspace) {
    const { session, signal } = workspace;
    const count = session.objectives.length;
    const views = viewsFor(count);
    this.workspace = workspace;
    this.solid = views[0][0] === "surface";
    this.choices = remembered(`chart:${session.id}`, {
      view: count > 3 ? "parallel" : views[0][0],
      axes: firstAxes(session.objectives),
      camera: HOME_CAMERA,
    });
    if (!views.some(([view]) => view === this.choices.view)) this.choices.view = "pairs";

    this.layers = new Layers(workspace, this.choices, (target) => this.#go(target));
    this.picker = axisPicker(session.objectives, this.choices.axes, (axes) => this.#choose({ axes }));
    this.area = h(
      "div",
      { class: "chart-area" },
      this.layers.elements,
      this.#table,
      this.#reset,
      this.#status,
      this.#outlet,
    );
    const switcher = segments("View", views, this.choices.view, (view) => this.#choose({ view }));
    this.element = h(
      "div",
      { class: "chart" },
      this.area,
      h("div", { class: "row spread" }, legend(workspace), this.picker),
      h("div", { class: "row spread" }, switcher, this.#caption),
    );

    const resizing = new ResizeObserver(() => this.#redraw());
    resizing.observe(this.area);
    signal.addEventListener("abort", () => resizing.disconnect());
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.#redraw(), { signal });
    this.#choose({});
    let { plane } = workspace.sketch;
    workspace.watchSketch(() => {
      if (plane === workspace.sketch.plane) this.#redraw();
      else this.#choose({});
      plane = workspace.sketch.plane;
    });
    workspace.watch(() => fill(this.#outlet));
  }

  get #view() {
    return this.workspace.sketch.plane ? "pairs" : this.choices.view;
  }

  get #size() {
    return { width: this.area.clientWidth, height: this.area.clientHeight };
  }

  /** @returns {Objective[]} The objectives on view, in the order of the axes. */
  get #among() {
    const { objectives } = this.workspace.session;
    const chosen = this.#onAxes ? this.choices.axes.map((index) => objectives[index]) : objectives;
    return this.workspace.sketch.plane ?? chosen;
  }

  get #onAxes() {
    return ["surface", "pairs"].includes(this.#view);
  }

  get #picking() {
    return this.#onAxes && this.workspace.session.objectives.length > 3 && !this.workspace.sketch.plane;
  }

  /** @param {Place | Point | undefined} target */
  #go(target) {
    if (!target) return;
    if (!("values" in target)) {
      this.workspace.visit(target);
      return;
    }
    if (this.workspace.readOnly) return;
    const point = Object.fromEntries(this.#among.map(({ id }) => [id, target.values[id]]));
    act(this.#outlet, this.#outlet, () => this.workspace.iterate({ method: { name: "go_to", point } }));
  }

  /** @param {{view?: View, axes?: number[]}} change */
  async #choose(change) {
    Object.assign(this.choices, change);
    const among = this.#among;
    const view = this.#view;
    const { plane } = this.workspace.sketch;
    assign(this.element, { "data-view": view, "data-axes": among.length, "data-plane": plane !== undefined });
    this.picker.hidden = !this.#picking;
    fill(this.#caption, this.#explanation());
    fill(this.#status, h("p", { class: "waiting hint" }, "Drawing the frontier…"));
    assign(this.area, { "aria-busy": true });
    this.#frontier = NO_FRONTIER;
    const stillWanted = () =>
      view === this.#view &&
      among.length === this.#among.length &&
      among.every((objective, at) => objective === this.#among[at]);
    // A frontier that is already here arrives before this frame is drawn.
    this.#redraw();
    try {
      const [frontier] = await Promise.all([
        this.workspace.frontier(among),
        view !== "table" && loadPlotly(),
      ]);
      if (!stillWanted()) return;
      this.#frontier = frontier;
      fill(this.#status);
      fill(this.#caption, this.#explanation());
      await this.#redraw();
      if (stillWanted()) assign(this.area, { "aria-busy": false });
    } catch (error) {
      if (stillWanted()) this.#fail(error);
    }
  }

  #explanation() {
    const view = this.#view;
    const inviting = (/** @type {string} */ words) => (this.workspace.readOnly ? "" : words);
    if (this.workspace.sketch.plane) return "Click to move where the dashed line meets the frontier.";
    if (this.#picking)
      return "The frontier of these three alone. Candidates may lie behind it, as they serve the other objectives too.";
    if (this.#onAxes && this.#frontier.gaps)
      return `Limits on holdings leave gaps in the frontier.${inviting(" Click a point to go there.")}`;
    if (view === "surface")
      return `Nothing on the surface improves for free. Drag to turn${inviting(", click to go there")}.`;
    if (view === "parallel") return "Each line is a portfolio. The top of every axis is best.";
    if (!this.solid && this.#among.length > 2)
      return "This browser has no WebGL, so the 3-D view is left out.";
    return `On the frontier, nothing improves unless something gives.${inviting(" Click it to go there.")}`;
  }

  /** Draws once for any number of changes, in the next frame. */
  #redraw() {
    if (!this.#queued) {
      this.#queued = true;
      this.#drawing = this.#drawing
        .then(() => new Promise(requestAnimationFrame))
        .then(() => this.#draw())
        .catch((error) => this.#fail(error));
    }
    return this.#drawing;
  }

  async #draw() {
    try {
      if (this.#view !== "table") await loadPlotly();
    } finally {
      this.#queued = false;
    }
    const [view, size] = [this.#view, this.#size];
    if (this.workspace.signal.aborted || size.width === 0) return;
    const scene = sceneOf(this.workspace, this.#among, this.#frontier);
    this.#table.hidden = view !== "table";
    fill(this.#table, view === "table" && sceneTable(scene));
    if (view === "table") this.layers.hide();
    else await this.layers.draw(view, scene, size);
  }

  #resetCamera() {
    this.layers.resetCamera();
    this.#redraw();
  }

  /** @param {unknown} error */
  #fail(error) {
    if (this.workspace.signal.aborted) return;
    const retry = h(
      "button",
      { class: "button small", type: "button", onclick: () => this.#choose({}) },
      "Draw it again",
    );
    fill(this.#status, errorNotice(error), retry);
    assign(this.area, { "aria-busy": null });
  }
}
