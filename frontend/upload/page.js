/** The admin's data page: add files, check how they are read, save them as a dataset. */

import { redraw } from "../forms/redraw.js";
import { describeDataset } from "../forms/words.js";
import { ApiError, everyItem } from "../lib/api.js";
import { fill, h, load } from "../lib/dom.js";
import { setTitle } from "../lib/router.js";
import { datasetsCard } from "./datasets.js";
import { previewCards } from "./preview.js";
import { saveCard } from "./save.js";
import { sourcesCard } from "./sources.js";
import { Upload } from "./state.js";

/** @import { DatasetSummary } from "./types.js" */

// It outlives the page, so that a look at another page loses no files or corrections.
const upload = new Upload();

// A reload would lose them, as a browser cannot open files again by itself.
addEventListener("beforeunload", (event) => {
  if (upload.corrections.length || upload.busy === "saving") event.preventDefault();
});

/**
 * @param {HTMLElement} root
 * @param {import("../lib/router.js").Visit} visit
 */
export async function show(root, { user, signal }) {
  if (user.role !== "admin") throw new ApiError(403, { detail: "Only an admin can add data. Ask yours." });
  const [samples, datasets] = await Promise.all([
    everyItem("/samples", { signal }),
    datasetsCard(signal),
    load("/static/forms/forms.css"),
    load("/static/upload/upload.css"),
  ]);
  setTitle("Data");
  const [done, preview] = [h("div", { class: "outlet" }), h("div", { class: "stack preview outlet" })];

  /** @param {DatasetSummary} dataset */
  async function saved(dataset) {
    const start = h(
      "a",
      { class: "button primary", href: `#/setup?dataset=${dataset.id}` },
      "Start a session",
    );
    const told = h(
      "div",
      {},
      h("h2", {}, `“${dataset.name}” is saved`),
      h("p", {}, describeDataset(dataset)),
    );
    fill(done, h("div", { class: "notice success row spread saved", role: "status" }, told, start));
    start.focus();
    await datasets.refresh();
  }

  function follow() {
    preview.ariaBusy = String(upload.busy !== null);
    preview.inert = upload.busy === "saving";
    if (upload.files.length) fill(done);
  }

  const draw = () => redraw(preview, previewCards(upload));
  upload.addEventListener("change", follow, { signal });
  upload.addEventListener("read", draw, { signal });
  follow();
  draw();
  fill(
    root,
    h(
      "div",
      { class: "page data" },
      h(
        "header",
        { class: "stack tight" },
        h("h1", {}, "Data"),
        h(
          "p",
          { class: "lede" },
          "Add prices or returns as you have them, with volumes and attributes if you like.",
        ),
      ),
      done,
      h(
        "div",
        { class: "form-columns" },
        h("div", { class: "stack" }, sourcesCard(upload, samples, signal), preview),
        saveCard(upload, saved, signal),
      ),
      datasets.card,
    ),
  );
}
