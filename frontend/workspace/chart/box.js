/** The investor's ray on the plot of risk and return, and the box in which it meets the frontier. */

import { figureFor, valueFor } from "../../session/figures.js";
import { token } from "./plotly.js";

/** @import { Box } from "../../session/types.js" */
/** @import { Axis } from "./scene.js" */

/** The ray is straight in variance, and so bends on an axis of volatility. */
const PIECES = 60;

/**
 * @param {Box} box
 * @param {Axis} risk
 * @param {Axis} reward
 */
export function boxTraces({ lower, upper, origin, tau }, risk, reward) {
  const line = (/** @type {number[]} */ variances, /** @type {number[]} */ means) => ({
    type: "scatter",
    mode: "lines",
    hoverinfo: "skip",
    x: variances.map((value) => figureFor(risk.objective, value)),
    y: means.map((value) => figureFor(reward.objective, value)),
  });
  const reach = Math.max(upper.variance / tau.variance, (origin.return - lower.return) / tau.return);
  const steps = Array.from({ length: PIECES + 1 }, (_, at) => reach * ((3 * at) / PIECES) ** 2);
  const colour = token("text");
  // The box is often a few pixels wide. Lines that run on to the axes show where it is.
  const [left, bottom] = [0, valueFor(reward.objective, reward.scale.range()[0])];
  const guides = [lower, upper].map((corner) => ({
    ...line([left, corner.variance, corner.variance], [corner.return, corner.return, bottom]),
    line: { color: token("beating"), width: 1.5 },
  }));
  return [
    ...guides,
    {
      ...line(
        steps.map((t) => origin.variance + t * tau.variance),
        steps.map((t) => origin.return - t * tau.return),
      ),
      line: { color: token("muted"), width: 1, dash: "dash" },
    },
    {
      ...line(
        [lower, upper, upper, lower, lower].map((corner) => corner.variance),
        [lower, lower, upper, upper, lower].map((corner) => corner.return),
      ),
      name: "box",
      // Plotly would simplify away a box that is under a pixel wide.
      line: { color: colour, width: 2, simplify: false },
      fill: "toself",
      fillcolor: `${token("beating")}66`,
    },
  ];
}
