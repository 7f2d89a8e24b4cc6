/** Why files could not be read: every fault with its place, and the questions that would settle a doubt. */

import { ApiError } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { counted } from "../lib/format.js";
import { errorNotice, notice } from "../lib/widgets.js";
import { button, paged } from "../setup/parts.js";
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
  const answers = faults.flatMap(({ choices = [] }) => choices);
  const list = [
    buttonsForAll(answers, "", upload),
    paged(h("ul", { class: "lines" }), faults, (fault) => line(fault, upload), 20),
  ];
  if (faults.every(({ choices = [] }) => choices.length > 1)) {
    const lead = notice("info", "This can be read in more than one way. Say which is right.");
    return card(faults.length > 1 ? "Some questions first" : "A question first", lead, list);
  }
  const lead = notice("error", `${counted(faults.length, "fault")} to put right. Nothing was stored.`);
  return card("The files could not be read", lead, list);
}

/** @type {(title: string, ...children: import("../lib/dom.js").Child[]) => HTMLElement} */
const card = (title, ...children) => h("section", { class: "card stack" }, h("h2", {}, title), ...children);

/**
 * @param {Fault} fault
 * @param {Upload} upload
 */
function line({ file, row, column, message, choices = [] }, upload) {
  const place = [file, row != null && `row ${row}`, column != null && `column ${column}`];
  const dispensable = file && (upload.files.length > 1 || file !== upload.files[0].name);
  const ways = choices.length || !dispensable ? choices : [skipping(file)];
  return h(
    "li",
    {},
    h("div", {}, h("b", {}, place.filter(Boolean).join(", ")), h("p", {}, message)),
    remedyButtons(ways, file ?? "", upload),
  );
}
