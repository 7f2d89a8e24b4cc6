/** What stands round the chart: the choice of view and axes, and the legend. */

import { fill, h } from "../../lib/dom.js";
import { comparisonsOf, pathTo } from "../../session/places.js";
import { hasWebGL } from "./plotly.js";
import { MOST_STEPS, toBeat } from "./scene.js";

/** @import { Objective } from "../../session/types.js" */
/** @import { Workspace } from "../state.js" */

/** @typedef {"surface" | "pairs" | "parallel" | "table"} View */

/**
 * @param {number} count The number of objectives.
 * @returns {[View, string][]}
 */
export function viewsFor(count) {
  /** @type {Record<View, string>} */
  const names = {
    surface: "3-D",
    pairs: count === 2 ? "Curve" : "Pairs",
    parallel: "Parallel axes",
    table: "Table",
  };
  /** @type {View[]} */
  const views = count === 2 ? ["pairs", "table"] : ["surface", "pairs", "parallel", "table"];
  return views.filter((view) => view !== "surface" || hasWebGL()).map((view) => [view, names[view]]);
}

/**
 * The first objectives, but with return on the second axis, the upright one, where investors expect it.
 * @param {Objective[]} objectives
 */
export function firstAxes(objectives) {
  const upright = objectives.findIndex(({ id }) => id === "return");
  const others = [...objectives.keys()].filter((index) => index !== upright);
  return (upright < 0 ? others : others.toSpliced(1, 0, upright)).slice(0, 3);
}

/**
 * Three lists of objectives. Picking one that is already on another axis swaps the two.
 * @param {Objective[]} objectives
 * @param {number[]} initial Indices into `objectives`.
 * @param {(chosen: number[]) => void} choose
 */
export function axisPicker(objectives, initial, choose) {
  let chosen = initial;
  const lists = ["First axis", "Second axis", "Third axis"].map((name, axis) => {
    const options = objectives.map(({ label }, index) =>
      h("option", { selected: index === chosen[axis] }, label),
    );
    return h("select", { "aria-label": name, onchange: () => pick(axis) }, options);
  });

  /** @param {number} axis */
  function pick(axis) {
    const picked = lists[axis].selectedIndex;
    chosen = chosen.map((index) => (index === picked ? chosen[axis] : index)).with(axis, picked);
    for (const [at, list] of lists.entries()) list.selectedIndex = chosen[at];
    choose(chosen);
  }

  return h("div", { class: "axis-picker" }, lists);
}

/** @param {Workspace} workspace */
export function legend(workspace) {
  const list = h("ul", { class: "legend hint", "aria-label": "Legend" });
  workspace.watchSketch(() => {
    const { spots = [], box } = workspace.sketch;
    const start = toBeat(workspace);
    const [first] = pathTo(workspace.session, workspace.place, MOST_STEPS);
    const entries = [
      { name: "Frontier", symbol: "patch" },
      {
        name:
          first.iteration > 0 ? `Last ${MOST_STEPS} steps` : workspace.readOnly ? "Their path" : "Your path",
        symbol: "path",
      },
      ...comparisonsOf(workspace.session),
      ...spots,
      ...(start ? [{ name: `Beats ${start.name}`, symbol: "patch beating" }] : []),
      ...(box ? [{ name: "Bounds on the answer", symbol: "patch box" }] : []),
    ];
    fill(
      list,
      entries.map(({ name, symbol }) => h("li", { class: symbol }, name)),
    );
  });
  return list;
}
