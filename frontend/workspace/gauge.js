/** An objective's figure, and its place between worst and best. */

import { assign, fill, h } from "../lib/dom.js";
import { reading, shortText } from "../session/figures.js";

/** @import { Workspace } from "./state.js" */

/**
 * The elements stay, so that the dot glides. During a drag it shows the preview, and the ring the start.
 * @param {Workspace} workspace
 * @param {number} index
 * @param {HTMLElement[]} extras They lie on the bar.
 */
export function gauge(workspace, index, ...extras) {
  const objective = workspace.session.objectives[index];
  const figure = h("span", { class: "figure" });
  const [worst, best] = [h("span"), h("span")];
  const before = h("span", { class: "before", title: "Before this step", "aria-hidden": true });
  const bar = h("div", { class: "bar" }, before, h("span", { class: "now" }), extras);
  workspace.watchSketch(() => {
    const current = workspace.candidate.portfolio.figures;
    const { preview } = workspace.sketch;
    const figures = preview ?? current;
    const earlier = preview ? current : (workspace.previous?.figures ?? current);
    const scale = workspace.scales[index];
    fill(figure, reading(objective, figures[objective.id]));
    fill(worst, shortText(objective, scale.worst));
    fill(best, shortText(objective, scale.best));
    assign(bar, { style: `--now: ${scale.place(figures)}; --before: ${scale.place(earlier)}` });
  });
  return h(
    "div",
    { class: "gauge" },
    h(
      "div",
      { class: "top" },
      h("span", { class: "objective-name", title: objective.label }, objective.label),
      figure,
    ),
    h("span", { class: "end worst" }, h("span", { class: "word" }, "worst "), worst),
    bar,
    h("span", { class: "end best" }, h("span", { class: "word" }, "best "), best),
  );
}

/**
 * An unseen slider over a bar, from 0 at the worst to 1 at the best. An arrow key moves it by a hundredth.
 * @param {string} label
 */
export function handle(label) {
  return h("input", { class: "handle", type: "range", min: 0, max: 1, step: "any", "aria-label": label });
}
