/** A flat chart that follows its box and the colour scheme. */

import { fill, h } from "../lib/dom.js";
import { errorNotice } from "../lib/widgets.js";
import { canvas } from "../workspace/chart/canvas.js";
import { baseLayout, escaped, token } from "../workspace/chart/plotly.js";

/** @import { Figure } from "../workspace/chart/plotly.js" */

/**
 * @param {string} label
 * @param {() => Figure} figure Asked again at every drawing.
 * @param {AbortSignal} signal
 * @param {Record<string, (event: any) => void>} [listeners]
 */
export function chart(label, figure, signal, listeners = {}) {
  const plot = canvas(signal, listeners);
  const element = h("div", { class: "study-chart", "aria-busy": true }, plot.element);
  plot.element.hidden = false;
  plot.element.ariaLabel = `${label}. The table below has the same figures.`;

  async function draw() {
    if (element.clientWidth === 0) return;
    const { data, layout } = figure();
    const legend = {
      orientation: "h",
      x: 0,
      y: 1,
      yanchor: "bottom",
      font: { size: 12, color: token("text") },
    };
    const frame = {
      ...baseLayout(),
      legend,
      margin: { l: 56, r: 12, t: 12, b: 44 },
      dragmode: false,
      ...layout,
    };
    try {
      await plot.draw({ data, layout: frame }, { width: element.clientWidth, height: element.clientHeight });
      element.ariaBusy = "false";
    } catch (error) {
      fill(element, errorNotice(error));
    }
  }

  const resizing = new ResizeObserver(draw);
  resizing.observe(element);
  signal.addEventListener("abort", () => resizing.disconnect());
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw, { signal });
  return { element, draw };
}

/** @param {string} text */
export const axisTitle = (text) => ({ title: { text: escaped(text), font: { size: 12 } }, fixedrange: true });
