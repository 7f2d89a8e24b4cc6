/** What is doubtful in the data, by kind, with the remedies that the server offers. */

import { h } from "../lib/dom.js";
import { counted, fixed } from "../lib/format.js";
import { button, inWords, paged, panel } from "../setup/parts.js";
import { merged } from "./state.js";

/** @import { Upload } from "./state.js" */
/** @import { Finding } from "./types.js" */

const FEW = 5;

/**
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item) => string} keyOf
 */
export function grouped(items, keyOf) {
  /** @type {Map<string, Item[]>} */
  const groups = new Map();
  for (const item of items) groups.get(keyOf(item))?.push(item) ?? groups.set(keyOf(item), [item]);
  return [...groups];
}

/**
 * @param {Finding[]} warnings
 * @param {Upload} [upload] Left out for a stored dataset, which no remedy can change.
 */
export function warningPanels(warnings, upload) {
  const panels = grouped(warnings, ({ code }) => code).map(([code, group]) => {
    const assets = [...new Set(group.flatMap(({ asset }) => asset ?? []))];
    const fold = panel(
      `warning:${code}`,
      [inWords(code), " ", h("span", { class: "badge warning" }, fixed(group.length))],
      assets.length > 3 ? counted(assets.length, "asset") : assets.join(", "),
      upload && remediesForAll(code, group, upload),
      paged(h("ul", { class: "lines" }), group, (warning) => line(warning, upload), FEW),
    );
    fold.open = warnings.length <= FEW;
    return fold;
  });
  return h("div", {}, panels);
}

/**
 * @param {Finding} warning
 * @param {Upload} [upload]
 */
function line({ message, asset, date, remedies = [] }, upload) {
  const about = [asset, date].filter(Boolean).join(", ");
  const buttons = remedies.map(({ label, options }) => {
    const told = about ? `${label}: ${about}` : label;
    return button(label, () => upload?.correct({ label: told, options }), { "aria-label": told });
  });
  return h("li", {}, h("span", {}, message), h("div", { class: "row" }, buttons));
}

/**
 * @param {string} code
 * @param {Finding[]} warnings
 * @param {Upload} upload
 */
function remediesForAll(code, warnings, upload) {
  const remedies = warnings.flatMap((warning) => warning.remedies ?? []);
  const buttons = grouped(remedies, ({ label }) => label)
    .filter(([, alike]) => alike.length > 1)
    .map(([label, alike]) => {
      const options = () => merged(alike.map((remedy) => remedy.options));
      const told = `${label}: ${inWords(code).toLowerCase()}, all ${fixed(alike.length)}`;
      return button(`${label} (all ${fixed(alike.length)})`, () =>
        upload.correct({ label: told, options: options() }),
      );
    });
  return buttons.length > 0 && h("div", { class: "row" }, buttons);
}
