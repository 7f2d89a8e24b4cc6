/** What stands round the chart: the choice of axes, and the legend. */

import { h } from "../../lib/dom.js";
import { comparisonsOf } from "../../session/places.js";

/** @import { Objective, Session } from "../../session/types.js" */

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

/** @param {Session} session */
export function legend(session) {
  const entries = [
    { name: "Frontier", symbol: "patch" },
    { name: "Your path", symbol: "path" },
    ...comparisonsOf(session),
  ];
  return h(
    "ul",
    { class: "legend hint", "aria-label": "Legend" },
    entries.map(({ name, symbol }) => h("li", { class: symbol }, name)),
  );
}
