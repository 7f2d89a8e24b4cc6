/** Why files could not be read: every fault with its place, and the questions that would settle a doubt. */

import { button } from "../forms/controls.js";
import { grouped } from "../forms/grouped.js";
import { paged } from "../forms/redraw.js";
import { ApiError } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { errorNotice, notice } from "../lib/widgets.js";
import { buttonsForAll, remedyButtons, skipping } from "./remedies.js";

/** @import { Upload } from "./state.js" */
/** @import { Fault } from "./types.js" */

/** @param {Upload} upload */
export function refusalCard(upload) {
  const { refusal } = upload;
  const refused = refusal instanceof ApiError && [413, 422].includes(refusal.status);
  /** @type {Fault[]} */
  const faults = refused ? (refusal.problem.errors ?? []) : [];
  if (!faults.length) {
    const retry = button("Try again", () => upload.retry());
    return card("The files could not be read", errorNotice(refusal), h("div", {}, retry));
  }
  const byFile = grouped(faults, ({ file }) => file ?? "");
  const answers = faults.flatMap(({ choices = [] }) => choices);
  const list = [
    buttonsForAll(answers, "", upload),
    paged(h("ul", { class: "lines faults" }), byFile, (group) => fileFaults(...group, upload), 20),
  ];
  if (faults.every(({ choices = [] }) => choices.length > 1)) {
    const lead = notice("info", "This can be read in more than one way. Say which is right.");
    return card(faults.length > 1 ? "Some questions first" : "A question first", lead, list);
  }
  const lead = notice(
    "error",
    "Nothing was stored. Put these right, then add again any file that you changed.",
  );
  return card("The files could not be read", lead, list);
}

/** @type {(title: string, ...children: import("../lib/dom.js").Child[]) => HTMLElement} */
const card = (title, ...children) => h("section", { class: "card stack" }, h("h2", {}, title), ...children);

/**
 * @param {string} file Empty for faults of the whole upload.
 * @param {Fault[]} faults
 * @param {Upload} upload
 */
function fileFaults(file, faults, upload) {
  /** @param {Fault} fault */
  function line({ row, column, message, choices = [] }) {
    const place = [row != null && `row ${row}`, column != null && `column ${column}`]
      .filter(Boolean)
      .join(", ");
    const answers = choices.filter(({ label }) => label !== skipping(file).label);
    return h(
      "li",
      { class: "stack tight" },
      h("p", {}, place && h("span", { class: "badge" }, place), " ", message),
      remedyButtons(answers, file, upload),
    );
  }
  const dispensable = file && (upload.files.length > 1 || file !== upload.files[0].name);
  return h(
    "li",
    {},
    h(
      "div",
      { class: "stack tight" },
      file &&
        h(
          "div",
          { class: "row spread" },
          h("h3", {}, file),
          dispensable && remedyButtons([skipping(file)], file, upload),
        ),
      paged(h("ul", { class: "stack tight" }), faults, line, 3),
    ),
  );
}
