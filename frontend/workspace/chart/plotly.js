/** Plotly, loaded when first needed, and what all views share. */

import { load } from "../../lib/dom.js";
import { describe } from "../../session/figures.js";

/** @import { Figures, Objective } from "../../session/types.js" */
/** @import { Scale } from "../scale.js" */

/** @typedef {{data: object[], layout: object}} Figure */
/** @typedef {HTMLElement & {on?: (event: string, listener: (event: any) => void) => void}} Plot */

/**
 * @typedef {object} Plotly
 * @property {(plot: Plot, data: object[], layout: object, config: object) => Promise<unknown>} react
 * @property {(plot: Plot) => void} purge
 */

export const CONFIG = { displayModeBar: false, showTips: false, scrollZoom: "gl3d", doubleClick: false };

/** @returns {Promise<Plotly>} */
export async function loadPlotly() {
  await load("/vendor/plotly.min.js");
  return Reflect.get(window, "Plotly");
}

export function hasWebGL() {
  const context = document.createElement("canvas").getContext("webgl");
  context?.getExtension("WEBGL_lose_context")?.loseContext();
  return context !== null;
}

/**
 * Plotly reads HTML in labels, so every name from a file or a user passes through here.
 * @param {string} text
 */
export function escaped(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/**
 * A design token's value, as Plotly cannot read CSS variables.
 * @param {string} name
 */
export function token(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

export function baseLayout() {
  const font = { family: token("font"), size: 11, color: token("muted") };
  return {
    font,
    showlegend: false,
    hovermode: "closest",
    paper_bgcolor: token("surface"),
    plot_bgcolor: token("surface"),
    hoverlabel: {
      align: "left",
      bgcolor: token("surface"),
      bordercolor: token("line-strong"),
      font: { ...font, size: 12, color: token("text") },
    },
  };
}

/**
 * @param {Objective[]} objectives
 * @param {{name?: string, figures: Figures}[]} spots
 */
export function hover(objectives, spots) {
  const hovertext = spots.map(({ name = "On the frontier", figures }) =>
    [`<b>${escaped(name)}</b>`, ...describe(objectives, figures).map(escaped)].join("<br>"),
  );
  return { hoverinfo: "text", hovertext };
}

const TICK = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 4 });

/**
 * @param {Scale} scale
 * @param {number} [direction] -1 turns the axis round.
 */
export function axis(scale, direction = 1) {
  const ticks = scale.ticks();
  return {
    range: scale
      .range()
      .map((end) => direction * end)
      .sort((a, b) => a - b),
    tickvals: ticks.map((tick) => direction * scale.coordinate(tick)),
    ticktext: ticks.map((tick) => TICK.format(tick).replace("-", "−")),
    gridcolor: token("line"),
    zeroline: false,
  };
}

/**
 * @param {string} text
 * @param {number} most
 */
export function shortened(text, most) {
  const letters = [...text];
  return escaped(letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text);
}
