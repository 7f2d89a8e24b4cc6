/** An infeasible problem: the limits that conflict, and a button for each change that the server says mends it. */

import { button } from "../forms/controls.js";
import { written, writtenPercent } from "../forms/numbers.js";
import { h } from "../lib/dom.js";
import { notice } from "../lib/widgets.js";
import { groupNames } from "./draft.js";

/** @import { ApiError } from "../lib/api.js" */
/** @import { Setup } from "./state.js" */

/** @typedef {{limit: string, message: string, value: number, mend: number | null}} Conflict */
/** @typedef {{label: string, apply: () => void}} Mend */

const PLAIN = {
  max_weight: "the most in one asset",
  min_position: "the smallest position",
  max_turnover: "the most turnover",
  min_assets: "the fewest holdings",
  max_assets: "the most holdings",
};

/**
 * @param {Setup} setup
 * @param {ApiError} error
 * @param {() => void} start Called once a mend is made.
 */
export function infeasibleNotice(setup, error, start) {
  /** @type {Conflict[]} */
  const conflicts = error.problem.errors ?? [];
  const change = (/** @type {Conflict} */ { value, mend }) => Math.abs(Number(mend) - value);
  const mends = conflicts
    .filter(({ mend }) => mend != null)
    .sort((one, other) => change(one) - change(other))
    .flatMap((conflict) => mendOf(setup, conflict) ?? []);
  if (!mends.length) return notice("error", error.message);
  const buttons = mends.map(({ label, apply }) =>
    button(label, () => {
      apply();
      setup.redraw();
      start();
    }),
  );
  return h(
    "div",
    { class: "stack tight" },
    // The buttons say what the rest of the message would.
    notice("error", error.message.replace(/ To mend it, .*$/s, "")),
    h(
      "div",
      { class: "stack tight mends" },
      h("p", { class: "hint" }, "Make one change and start:"),
      buttons,
    ),
  );
}

/**
 * `limit` is a path in the constraints, such as "groups.Core.min". A name may hold dots of its own.
 * @param {Setup} setup
 * @param {Conflict} conflict
 * @returns {Mend | undefined}
 */
function mendOf({ draft, market }, { limit, value, mend }) {
  const counting = limit === "min_assets" || limit === "max_assets";
  const text = counting ? written(mend) : writtenPercent(mend);
  /** @type {(what: string, owner: object | undefined, key: string) => Mend | undefined} */
  const setting = (what, owner, key) =>
    owner && {
      label: `${Number(mend) > value ? "Raise" : "Lower"} ${what} to ${text}${counting ? "" : "%"}`,
      apply: () => Object.assign(owner, { [key]: text }),
    };
  if (Object.hasOwn(PLAIN, limit))
    return setting(PLAIN[/** @type {keyof typeof PLAIN} */ (limit)], draft, limit);
  if (limit.startsWith("exclude.")) {
    const asset = limit.slice("exclude.".length);
    const apply = () => {
      draft.exclude.chosen = draft.exclude.chosen.filter((other) => other !== asset);
    };
    return { label: `Allow ${asset}`, apply };
  }
  const [, kind, name, side] = /^(groups|bounds)\.(.*)\.(min|max)$/s.exec(limit) ?? [];
  const word = side === "min" ? "least" : "most";
  const what = `the ${word} of ${name}`;
  if (kind === "groups")
    return setting(what, draft.groups[groupNames(draft.groups, market).indexOf(name)], side);
  const bound = kind && draft.bounds.find(({ asset }) => market.find(asset) === name);
  return setting(what, bound || undefined, word);
}
