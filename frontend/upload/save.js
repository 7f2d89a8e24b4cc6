/** The card beside the preview: progress, the corrections made, and saving. */

import { button, quietButton } from "../forms/controls.js";
import { paged, redraw } from "../forms/redraw.js";
import { assign, fill, h, uniqueId } from "../lib/dom.js";
import { counted, percent } from "../lib/format.js";
import { act, field } from "../lib/widgets.js";

/** @import { Correction, Upload } from "./state.js" */
/** @import { DatasetSummary } from "./types.js" */

/**
 * @param {Upload} upload
 * @param {(dataset: DatasetSummary) => unknown} saved
 * @param {AbortSignal} signal
 */
export function saveCard(upload, saved, signal) {
  const name = h("input", { required: true, pattern: ".*\\S.*", autocomplete: "off" });
  const bar = h("progress", { "aria-label": "Upload" });
  const status = h("p", { class: "hint", id: uniqueId(), role: "status" });
  const save = h("button", { class: "button primary large", "aria-describedby": status.id }, "Save dataset");
  const [outlet, made] = [h("div", { class: "outlet" }), h("div", { class: "stack tight outlet" })];

  function showProgress() {
    assign(bar, { hidden: !upload.busy, value: upload.sent < 1 ? upload.sent : null });
    fill(status, statusOf(upload));
  }

  function draw() {
    showProgress();
    if (upload.busy !== "saving") assign(save, { "aria-disabled": Boolean(upload.busy || upload.refusal) });
    if (!upload.files.length) assign(form, { hidden: true }).reset();
    else form.hidden = false;
    // The default gives way to whatever is typed.
    name.defaultValue =
      upload.files.length === 1 ? upload.files[0].name.replace(/(\.\w+)(\.gz)?$/, "") : "My market";
    redraw(made, corrections(upload));
  }

  /** @param {SubmitEvent} event */
  function onsubmit(event) {
    event.preventDefault();
    if (upload.busy || upload.refusal) return;
    act(save, outlet, async () => saved(await upload.save(name.value.trim())));
  }

  const form = h(
    "form",
    { class: "card stack side", "aria-label": "Save", onsubmit },
    field("Name", name),
    h("div", { class: "stack tight" }, save, bar, status),
    outlet,
    made,
    button("Discard these files", () => upload.clear(), { class: "button quiet small" }),
  );
  upload.addEventListener("progress", showProgress, { signal });
  upload.addEventListener("change", draw, { signal });
  upload.addEventListener("read", () => fill(outlet), { signal });
  draw();
  return form;
}

/** @param {Upload} upload */
function statusOf({ busy, sent, files, refusal }) {
  if (busy && sent < 1) return `Sending ${counted(files.length, "file")}: ${percent(sent, 0)}`;
  if (busy) return busy === "saving" ? "Saving…" : "Reading…";
  return refusal
    ? "Settle what the preview says first."
    : "Check the preview. Nothing is stored until you save.";
}

/** @param {Upload} upload */
function corrections(upload) {
  if (!upload.corrections.length) return null;
  const line = (/** @type {Correction} */ correction) =>
    h(
      "li",
      {},
      h("span", { class: "small" }, correction.label),
      quietButton("Undo", `Undo ${correction.label}`, () => upload.undo((other) => other === correction)),
    );
  return [
    h("h2", {}, "Your corrections"),
    paged(h("ul", { class: "lines" }), upload.corrections.toReversed(), line),
  ];
}
