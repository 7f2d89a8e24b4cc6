/** The element that Plotly draws in, kept for the life of the page. */

import { h } from "../../lib/dom.js";
import { CONFIG, loadPlotly } from "./plotly.js";

/** @import { Figure, Plot } from "./plotly.js" */

/**
 * @param {AbortSignal} signal Frees the WebGL context, of which a browser allows only a few.
 * @param {Record<string, (event: any) => void>} listeners By the name of Plotly's event.
 */
export function canvas(signal, listeners) {
  /** @type {Plot} */
  const element = h("div", { class: "plot", role: "img", hidden: true });
  let listening = false;

  /**
   * @param {Figure} figure
   * @param {{width: number, height: number}} size
   */
  async function draw({ data, layout }, size) {
    const plotly = await loadPlotly();
    if (signal.aborted) return;
    await plotly.react(element, data, { ...layout, ...size }, CONFIG);
    if (signal.aborted) plotly.purge(element);
    if (listening || signal.aborted) return;
    listening = true;
    for (const [event, listener] of Object.entries(listeners)) element.on?.(event, listener);
    signal.addEventListener("abort", () => plotly.purge(element));
  }

  /** Plotly reports its camera only when a mouse button is let go over it, and so misses a turn by touch. */
  function reportCamera() {
    element.querySelector("canvas")?.dispatchEvent(new MouseEvent("mouseup"));
  }

  return { element, draw, reportCamera };
}
