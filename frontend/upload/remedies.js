/** The server's remedies for a warning or a fault, as buttons. */

import { button } from "../forms/controls.js";
import { grouped } from "../forms/grouped.js";
import { h } from "../lib/dom.js";
import { fixed } from "../lib/format.js";
import { merged } from "./state.js";

/** @import { Upload } from "./state.js" */
/** @import { Remedy } from "./types.js" */

/** @type {(remedy: Remedy) => boolean} Whether it sets something for the whole upload, such as the calendar. */
const isOverall = ({ options }) => Object.values(options).every((value) => typeof value !== "object");

/**
 * @param {Remedy[]} remedies
 * @param {string} about The asset or file, for the list of corrections.
 * @param {Upload} upload
 */
export function remedyButtons(remedies, about, upload) {
  const buttons = remedies.map((remedy) => {
    const label = about && !isOverall(remedy) ? `${remedy.label}: ${about}` : remedy.label;
    return button(remedy.label, () => upload.correct({ ...remedy, label }), { "aria-label": label });
  });
  return h("div", { class: "row outlet" }, buttons);
}

/**
 * One button for each remedy that is offered for several assets, dates or files.
 * @param {Remedy[]} remedies
 * @param {string} about
 * @param {Upload} upload
 */
export function buttonsForAll(remedies, about, upload) {
  const distinct = new Map(remedies.map((remedy) => [JSON.stringify(remedy.options), remedy]));
  const separate = [...distinct.values()].filter((remedy) => !isOverall(remedy));
  const joined = grouped(separate, ({ label }) => label)
    .filter(([, alike]) => alike.length > 1)
    .map(([label, alike]) => ({
      label: `${label} (all ${fixed(alike.length)})`,
      options: merged(alike.map(({ options }) => options)),
    }));
  return remedyButtons(joined, about, upload);
}

/** @type {(file: string) => Remedy} */
export const skipping = (file) => ({
  label: "Leave this file out",
  options: { files: { [file]: { skip: true } } },
});
