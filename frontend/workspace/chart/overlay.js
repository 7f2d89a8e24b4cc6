/** All that a step changes, as SVG above Plotly's figure. The pointer passes through, so a turn can begin anywhere. */

import { assign, fill, h, svg } from "../../lib/dom.js";
import { describe } from "../../session/figures.js";

/** @import { Objective } from "../../session/types.js" */
/** @import { Pixel, Shape } from "./shapes.js" */

/** Between a target and its tooltip, in pixels. */
const GAP = 14;

export class Overlay {
  #sheet = svg("svg");
  #tooltip = h("div", { class: "tooltip", hidden: true });
  element = h("div", { class: "overlay", "aria-hidden": true }, this.#sheet, this.#tooltip);
  /** @type {Shape["targets"][number]["spot"] | undefined} What was under the pointer when it last went down. */
  pressed;
  /** @type {Shape[]} */
  #shapes = [];
  /** @type {Pixel | undefined} */
  #pointer;

  /**
   * @param {Objective[]} objectives
   * @param {HTMLElement[]} plots Those that it lies above.
   */
  constructor(objectives, plots) {
    this.objectives = objectives;
    for (const plot of plots) {
      plot.addEventListener("pointermove", (move) =>
        this.#hover(move.buttons ? undefined : this.#pixel(move)),
      );
      plot.addEventListener("pointerleave", () => this.#hover(undefined));
      plot.addEventListener("pointerdown", (down) => {
        this.pressed = this.#targetAt(this.#pixel(down))?.spot;
      });
    }
  }

  /** @param {Shape[]} shapes The last lies on top. */
  draw(shapes) {
    this.#shapes = shapes;
    fill(
      this.#sheet,
      shapes.map(({ element }) => element),
    );
    this.#hover(this.#pointer);
  }

  /**
   * @param {PointerEvent} event
   * @returns {Pixel}
   */
  #pixel({ clientX, clientY }) {
    const { left, top } = this.element.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  /**
   * The nearest target of those in reach. The shading yields to whatever stands on it.
   * @param {Pixel} pointer
   */
  #targetAt(pointer) {
    const reached = this.#shapes.toReversed().flatMap(({ targets, picks }) => {
      const distances = targets.map(({ at }) => Math.hypot(at[0] - pointer[0], at[1] - pointer[1]));
      const distance = distances.reduce((a, b) => Math.min(a, b), Infinity);
      const target = targets[distances.lastIndexOf(distance)];
      return target && picks(pointer, distance) ? [{ ...target, distance }] : [];
    });
    const named = reached.filter(({ spot }) => "name" in spot);
    return (named.length > 0 ? named : reached).sort((a, b) => a.distance - b.distance).at(0);
  }

  /** @param {Pixel | undefined} pointer */
  #hover(pointer) {
    this.#pointer = pointer;
    const target = pointer && this.#targetAt(pointer);
    this.#tooltip.hidden = !target;
    if (!target) return;
    const { spot, at } = target;
    const lines = describe(this.objectives, spot.figures).map((line) => h("div", {}, line));
    fill(this.#tooltip, h("b", {}, "name" in spot ? spot.name : "On the frontier"), lines);
    const [{ clientWidth, clientHeight }, { offsetWidth, offsetHeight }] = [this.element, this.#tooltip];
    const left = at[0] + GAP + offsetWidth > clientWidth ? at[0] - GAP - offsetWidth : at[0] + GAP;
    const top = Math.min(at[1] - offsetHeight / 2, clientHeight - offsetHeight);
    assign(this.#tooltip, { style: `left: ${Math.max(left, 0)}px; top: ${Math.max(top, 0)}px` });
  }
}
