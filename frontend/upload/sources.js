/** Where files come from: dropped, chosen, fetched by ticker, or downloaded as samples. */

import { removable, select } from "../forms/controls.js";
import { paged, panel, redraw } from "../forms/redraw.js";
import { API, api } from "../lib/api.js";
import { assign, fill, h, svg } from "../lib/dom.js";
import { counted } from "../lib/format.js";
import { act, errorNotice, field } from "../lib/widgets.js";

/** @import { Upload } from "./state.js" */

const SPANS = { "1y": "1 year", "2y": "2 years", "5y": "5 years", "10y": "10 years", max: "All there is" };
const INTERVALS = { "1d": "Daily", "1wk": "Weekly", "1mo": "Monthly" };

/**
 * @param {Upload} upload
 * @param {{name: string, description: string}[]} samples
 * @param {AbortSignal} signal
 */
export function sourcesCard(upload, samples, signal) {
  const added = h("div", { class: "stack tight" });
  const card = h(
    "section",
    { class: "card stack sources", "aria-label": "Files" },
    dropZone(upload, signal),
    added,
    h("div", {}, tickersPanel(upload), samplesPanel(samples)),
  );
  function draw() {
    const named = (/** @type {File} */ file) => removable(file.name, () => upload.remove(file));
    redraw(
      added,
      paged(
        h("ul", { class: "tokens", "aria-label": "Added files", "data-key": "added" }),
        upload.files,
        named,
        12,
      ),
    );
    if (upload.replaced.length) added.append(h("p", { class: "hint" }, replacedNote(upload.replaced)));
    added.hidden = !upload.files.length;
    card.classList.toggle("filled", !added.hidden);
  }
  upload.addEventListener("change", draw, { signal });
  draw();
  return card;
}

/** @param {string[]} names */
function replacedNote(names) {
  const what = names.length > 1 ? `${counted(names.length, "earlier file")}` : `the earlier ${names[0]}`;
  return `Replaced ${what}. To keep both, give them different names.`;
}

/**
 * A drop anywhere on the page counts: one that missed the zone would make the browser open the file.
 * @param {Upload} upload
 * @param {AbortSignal} signal
 */
function dropZone(upload, signal) {
  const input = h("input", { type: "file", multiple: true, class: "visually-hidden" });
  input.onchange = () => {
    upload.add([...(input.files ?? [])]);
    input.value = "";
  };
  const zone = h(
    "label",
    { class: "drop" },
    input,
    svg(
      "svg",
      { viewBox: "0 0 24 24", "aria-hidden": true },
      svg("path", { d: "M12 16V4M7 9l5-5 5 5M4 15v5h16v-5" }),
    ),
    h("b", {}, "Drop files here, or ", h("span", { class: "browse" }, "choose them")),
    h("span", { class: "hint" }, "CSV, Excel, Parquet or zip. One table, or a file for each asset."),
  );
  const outlet = h("div", { class: "outlet" });
  /** @param {DragEvent} event */
  function follow(event) {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    zone.classList.toggle("over", event.type === "dragover");
    if (event.type !== "drop") return;
    fill(outlet);
    dropped(event.dataTransfer).then(
      (files) => upload.add(files),
      (error) => fill(outlet, errorNotice(error)),
    );
  }
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    addEventListener(type, follow, { signal });
  }
  return [zone, outlet];
}

/** @param {DataTransfer} transfer */
async function dropped(transfer) {
  const found = [...transfer.items].map((item) => {
    const entry = item.webkitGetAsEntry();
    return entry?.isDirectory ? filesIn(entry) : (item.getAsFile() ?? []);
  });
  return (await Promise.all(found)).flat();
}

/**
 * The files of a folder and its subfolders, less the hidden ones.
 * @param {any} entry
 * @returns {Promise<File[]>}
 */
async function filesIn(entry) {
  if (entry.name.startsWith(".")) return [];
  if (entry.isFile) return [await new Promise((resolve, reject) => entry.file(resolve, reject))];
  const [reader, files] = [entry.createReader(), /** @type {File[]} */ ([])];
  for (;;) {
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!batch.length) return files;
    files.push(...(await Promise.all(batch.map(filesIn))).flat());
  }
}

/** @param {Upload} upload */
function tickersPanel(upload) {
  const request = { period: "5y", interval: "1d" };
  const typed = h("textarea", {
    rows: 2,
    required: true,
    spellcheck: "false",
    placeholder: "AAPL, MSFT, NESN.SW",
  });
  const fetch = h("button", { class: "button" }, "Fetch prices");
  const outlet = h("div", { class: "outlet" });
  /** @type {(label: string, key: keyof typeof request, options: Record<string, string>) => HTMLElement} */
  const choice = (label, key, options) =>
    field(
      label,
      select(Object.entries(options), request[key], (value) => Object.assign(request, { [key]: value })),
    );

  async function work() {
    const tickers = typed.value.split(/[\s,;]+/).filter(Boolean);
    const { files, warnings } = await api.post("/datasets/tickers", { tickers, ...request });
    const named = (/** @type {{name: string, text: string}} */ file) => new File([file.text], file.name);
    upload.add(files.map(named), warnings);
  }

  const form = h(
    "form",
    { class: "stack" },
    field("Tickers", typed, "As Yahoo Finance spells them. Fetching again replaces what was fetched before."),
    h(
      "div",
      { class: "fields" },
      choice("Period", "period", SPANS),
      choice("Interval", "interval", INTERVALS),
    ),
    h("div", { class: "row" }, fetch),
    outlet,
  );
  assign(form, {
    onsubmit: (event) => {
      event.preventDefault();
      act(fetch, outlet, work);
    },
  });
  return panel("tickers", "Fetch by ticker", "From Yahoo Finance", form);
}

/** @param {{name: string, description: string}[]} samples */
function samplesPanel(samples) {
  const lines = samples.map(({ name, description }) =>
    h(
      "li",
      {},
      h("span", {}, description),
      h("a", { href: `${API}/samples/${encodeURIComponent(name)}`, download: name }, name),
    ),
  );
  const note = `${counted(samples.length, "layout")}, with simulated numbers`;
  return panel("samples", "Sample files", note, h("ul", { class: "lines" }, lines));
}
