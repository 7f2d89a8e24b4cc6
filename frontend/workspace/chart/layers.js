/** The chart's two layers: Plotly's figure of the frontier, which a step leaves alone, and the overlay above it. */

import { assign } from "../../lib/dom.js";
import { listed } from "../../lib/format.js";
import { followCamera, projection, stretch } from "./camera.js";
import { canvas } from "./canvas.js";
import { onStillClick } from "./clicks.js";
import { Overlay } from "./overlay.js";
import { figuresAt, pairsFigure, pairsShapes } from "./pairs.js";
import { parallelFigure, parallelShapes } from "./parallel.js";
import { token } from "./plotly.js";
import { HOME_CAMERA, surfaceFigure, surfaceShapes } from "./surface.js";

/** @import { Place, Point } from "../../session/types.js" */
/** @import { Workspace } from "../state.js" */
/** @import { View } from "./controls.js" */
/** @import { Scene } from "./scene.js" */

/** @typedef {{view: View, scene: Scene, size: {width: number, height: number}, theme: string}} Picture */

/** The share by which the surface's height may change, as when a notice appears, before it is fitted anew. */
const STRETCH = 0.25;

/** @type {(event: {points?: {data: {customdata?: Point[]}, pointNumber: number}[]}) => Point | undefined} */
const pointOf = ({ points: [point] = [] }) => point?.data.customdata?.[point.pointNumber];

export class Layers {
  /** @type {Picture | undefined} What Plotly's figure was made for. */
  #figure;
  /** @type {Picture | undefined} What the overlay shows, on that figure's axes. */
  #shown;
  /** @type {Point | undefined} The point of the surface that the pointer is over. */
  #hovered;

  /**
   * @param {Workspace} workspace
   * @param {{camera: typeof HOME_CAMERA}} choices
   * @param {(target: Place | Point | undefined) => void} go
   */
  constructor(workspace, choices, go) {
    const { session, signal } = workspace;
    this.workspace = workspace;
    this.choices = choices;
    const hover = (/** @type {any} */ event) => {
      this.#hovered = pointOf(event);
    };
    this.deep = canvas(signal, {
      plotly_hover: hover,
      plotly_click: hover,
      plotly_unhover: () => hover({}),
      plotly_relayout: ({ "scene.camera": camera }) => camera && this.#keepCamera(camera),
    });
    this.flat = canvas(signal, {
      plotly_click: (event) => !workspace.sketch.plane && !this.overlay.pressed && go(pointOf(event)),
    });
    this.overlay = new Overlay(session.objectives, [this.deep.element, this.flat.element]);
    this.elements = [this.deep.element, this.flat.element, this.overlay.element];
    onStillClick(this.deep.element, () => go(this.overlay.pressed ? this.#picked : this.#hovered));
    onStillClick(this.flat.element, (x, y) =>
      workspace.sketch.plane ? this.#pointAt(x, y) : go(this.#picked),
    );
    addEventListener("pagehide", this.deep.reportCamera, { signal });
    signal.addEventListener("abort", this.deep.reportCamera);
  }

  /**
   * @param {View} view
   * @param {Scene} scene
   * @param {Picture["size"]} size
   */
  async draw(view, scene, size) {
    const wanted = { view, scene, size, theme: token("surface") };
    const figure = this.#figure && serves(this.#figure, wanted) ? this.#figure : await this.#plot(wanted);
    if (this.workspace.signal.aborted) return;
    if (view === "surface") stretch(this.deep.element, size.height);
    this.#shown = { ...wanted, scene: { ...scene, axes: figure.scene.axes } };
    this.#drawOverlay();
  }

  hide() {
    this.#figure = this.#shown = undefined;
    this.deep.element.hidden = this.flat.element.hidden = true;
    this.overlay.draw([]);
  }

  /** Takes effect at the next drawing. */
  resetCamera() {
    this.deep.reportCamera();
    this.#keepCamera(HOME_CAMERA);
    this.#figure = undefined;
  }

  /** @param {Picture} picture */
  async #plot(picture) {
    // Plotly is slow, so the rest of the page is painted first.
    await new Promise((resolve) => setTimeout(resolve));
    const { view, scene, size } = picture;
    const [plot, other] = view === "surface" ? [this.deep, this.flat] : [this.flat, this.deep];
    const labels = listed(scene.axes.map(({ objective }) => objective.label));
    this.deep.reportCamera();
    this.#figure = this.#shown = undefined;
    other.element.hidden = true;
    assign(plot.element, {
      hidden: false,
      "aria-label": `The frontier of ${labels}. The Table view has its figures.`,
    });
    if (view === "surface") {
      await plot.draw(surfaceFigure(scene, structuredClone(this.choices.camera), size), size);
      followCamera(plot.element, () => this.#shown?.view === "surface" && this.#drawOverlay());
    } else await plot.draw((view === "pairs" ? pairsFigure : parallelFigure)(scene, size), size);
    this.#figure = picture;
    return picture;
  }

  #drawOverlay() {
    if (!this.#shown) return;
    const { view, scene, size } = this.#shown;
    if (view === "surface") {
      const project = projection(this.deep.element, size);
      this.overlay.draw(project ? surfaceShapes(scene, project, size) : []);
    } else this.overlay.draw((view === "pairs" ? pairsShapes : parallelShapes)(scene, size));
  }

  get #picked() {
    const spot = this.overlay.pressed;
    return spot && ("values" in spot ? spot : spot.place);
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  #pointAt(x, y) {
    const { scene, size } = this.#shown ?? {};
    const figures = size && scene?.axes.length === 2 && figuresAt(scene, size, x, y);
    if (figures) this.workspace.sketch.pointAt?.(figures);
  }

  /** @param {typeof HOME_CAMERA} camera */
  #keepCamera(camera) {
    this.choices.camera = structuredClone(camera);
  }
}

/**
 * Whether the figure made for one picture will do for another.
 * @param {Picture} made
 * @param {Picture} wanted
 */
function serves(made, { view, scene, size, theme }) {
  const give = view === "surface" ? STRETCH * made.size.height : 0;
  return (
    made.view === view &&
    made.theme === theme &&
    made.size.width === size.width &&
    Math.abs(made.size.height - size.height) <= give &&
    made.scene.frontier === scene.frontier &&
    made.scene.box === scene.box &&
    made.scene.axes.length === scene.axes.length &&
    made.scene.axes.every(({ scale }, at) => scale.near(scene.axes[at].scale))
  );
}
