/** Why files could not be read: every fault with its place, and the questions that would settle a doubt. */

import { ApiError } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { counted, fixed } from "../lib/format.js";
import { errorNotice, notice } from "../lib/widgets.js";
import { button, paged } from "../setup/parts.js";
import { merged } from "./state.js";
import { grouped } from "./warnings.js";

/** @import { Upload } from "./state.js" */
/** @import { Fault } from "./types.js" */

/** @param {Upload} upload */
export function refusalCard(upload) {
  const { refusal } = upload;
  const refused = refusal instanceof ApiError && [413, 422].includes(refusal.status);
  /** @type {Fault[]} */
  const faults = refused ? (refusal.problem.errors ?? []) : [];
  const asking = faults.length > 0 && faults.every((fault) => fault.choices?.length);
  const lead = asking
    ? "The files can be read in more than one way. Say which is right."
    : `${counted(faults.length, "fault")} to put right. Nothing was stored.`;
  return h(
    "section",
    { class: "card stack" },
    h("h2", {}, asking ? "A question first" : "The files could not be read"),
    faults.length ? notice(asking ? "info" : "error", lead) : errorNotice(refusal),
    answersForAll(faults, upload),
    faults.length > 0 && paged(h("ul", { class: "lines" }), faults, (fault) => line(fault, upload), 20),
    !refused &&
      h(
        "div",
        { class: "row" },
        button("Try again", () => upload.retry()),
      ),
  );
}

/**
 * @param {Fault} fault
 * @param {Upload} upload
 */
function line({ file, row, column, message, choices = [] }, upload) {
  const place = [file, row != null && `row ${fixed(row)}`, column != null && `column ${column}`];
  const ways = choices.length || !file ? choices : [skipping(file)];
  const buttons = ways.map(({ label, options }) =>
    button(label, () => upload.correct({ label: file ? `${label}: ${file}` : label, options })),
  );
  return h(
    "li",
    {},
    h("div", {}, h("b", {}, place.filter(Boolean).join(", ")), h("p", {}, message)),
    h("div", { class: "row" }, buttons),
  );
}

/** @param {string} file */
export function skipping(file) {
  return { label: "Leave this file out", options: { files: { [file]: { skip: true } } } };
}

/**
 * Files from one source raise the same question, and one answer does for all.
 * @param {Fault[]} faults
 * @param {Upload} upload
 */
function answersForAll(faults, upload) {
  const choices = faults.flatMap(({ option, choices = [] }) =>
    choices.map((choice) => ({ option, ...choice })),
  );
  const buttons = grouped(choices, ({ option, label }) => `${option} ${label}`)
    .filter(([, alike]) => alike.length > 1)
    .map(([, alike]) => {
      const label = `${alike[0].label} (all ${fixed(alike.length)})`;
      return button(label, () =>
        upload.correct({ label, options: merged(alike.map(({ options }) => options)) }),
      );
    });
  return buttons.length > 0 && h("div", { class: "row" }, buttons);
}
