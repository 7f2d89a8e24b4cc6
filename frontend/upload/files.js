/** How each file was understood, with a control to correct every choice. */

import { button, select } from "../forms/controls.js";
import { paged, panel } from "../forms/redraw.js";
import { h } from "../lib/dom.js";
import { counted, fixed } from "../lib/format.js";
import { field, table } from "../lib/widgets.js";
import { remedyButtons, skipping } from "./remedies.js";
import { nested, optionAt, SETTINGS, setOption, settingFields } from "./settings.js";
import { isPartOf, merged } from "./state.js";

/** @import { Upload } from "./state.js" */
/** @import { FilePreview } from "./types.js" */

/** @type {Record<string, string>} */
const SHAPES = {
  wide: "A column per asset",
  long: "A row per asset and date",
  single: "One asset",
  multi_header: "Several header rows",
  assets_in_rows: "A row per asset",
  attributes: "Attributes",
  moments: "Means and covariance",
};

const ROLES = Object.entries({
  date: "Date",
  asset: "Asset",
  price: "Price, for returns",
  close: "Unadjusted price",
  return: "Return",
  volume: "Volume",
  benchmark: "Benchmark",
  attribute: "Attribute",
  ignore: "Not used",
});

/**
 * After a refusal the last good reading stays, since a correction may take two changes.
 * @param {Upload} upload
 */
export function filesCard(upload) {
  const preview = upload.reading?.preview;
  const files = upload.refusal ? lastKnown(upload) : (preview?.files ?? []);
  const overall = {
    frequency: preview?.frequency,
    calendar: null,
    duplicates: null,
    decimal: null,
    date_order: null,
  };
  const several = files.length > 1;
  return h(
    "section",
    { class: "card stack tight" },
    h("h2", {}, several ? "How the files are read" : "How the file is read"),
    paged(h("div", { "data-key": "files" }), files, (file) => filePanel(upload, file, files)),
    panel(
      "overall",
      "Settings for all files",
      "Frequency, calendars, repeated dates",
      settingFields(upload, [], overall),
    ),
  );
}

/**
 * @param {Upload} upload
 * @returns {FilePreview[]}
 */
function lastKnown(upload) {
  const read = upload.reading?.preview.files ?? [];
  return upload.files.flatMap((file) => {
    const parts = read.filter(({ name }) => isPartOf(name, file));
    if (parts.length) return parts;
    return /\.(zip|xls[xm]?|ods)$/i.test(file.name) ? [] : [{ name: file.name }];
  });
}

/**
 * @param {Upload} upload
 * @param {FilePreview} file
 * @param {FilePreview[]} files
 */
function filePanel(upload, file, files) {
  const { name, shape, content, decimal, date_order, return_unit, separator, encoding } = file;
  const found = Object.entries({ content, return_unit, date_order, decimal, separator, encoding });
  const shown = Object.fromEntries(found.filter(([, value]) => value !== null));
  return panel(
    `file:${name}`,
    name,
    described(file),
    settingFields(
      upload,
      ["files", name],
      shown,
      shape === "single" && assetField(upload, file),
      tableField(upload, file),
    ),
    columnsTable(upload, file),
    h(
      "div",
      { class: "row" },
      copyRoles(upload, file, files),
      files.length > 1 && remedyButtons([skipping(name)], name, upload),
    ),
  );
}

/** @param {FilePreview} file */
function described({ shape, content, asset, assets = 0, rows = 0 }) {
  if (!shape) return "Not read yet";
  const what = Object.entries(SETTINGS.content.choices).find(([key]) => key === content)?.[1];
  const whose = shape === "single" && asset ? asset : counted(assets, "asset");
  return [...new Set([what, SHAPES[shape], whose, counted(rows, "row")])].filter(Boolean).join(" · ");
}

/**
 * @param {Upload} upload
 * @param {FilePreview} file
 */
function assetField(upload, { name, asset }) {
  const path = ["files", name, "asset"];
  const input = h("input", { value: optionAt(upload, path) ?? asset, spellcheck: "false" });
  input.onchange = () =>
    setOption(upload, path, input.value.trim(), `Asset (${name}): ${input.value.trim()}`);
  return field("Asset", input);
}

/**
 * @param {Upload} upload
 * @param {FilePreview} file
 */
function tableField(upload, { name, table, tables = [] }) {
  if (tables.length < 2) return null;
  const path = ["files", name, "table"];
  const options = tables.map((title, at) => /** @type {const} */ ([`${at + 1}`, `${at + 1}. ${title}`]));
  return field(
    "Table",
    select(options, `${optionAt(upload, path) ?? table}`, (value, text) =>
      setOption(upload, path, Number(value), `Table (${name}): ${text}`),
    ),
  );
}

/**
 * @param {Upload} upload
 * @param {FilePreview} file
 */
function columnsTable(upload, { name, columns = [], column_count = 0 }) {
  if (!columns.length) return null;
  const rows = columns.map(({ header, role, example }) => {
    const path = ["files", name, "columns", header];
    const choose = (/** @type {string} */ value, /** @type {string} */ text) =>
      setOption(upload, path, value, `${header} (${name}): ${text}`);
    const attributes = { "aria-label": `Role of ${header} in ${name}` };
    return [header, example, select(ROLES, optionAt(upload, path) ?? role, choose, attributes)];
  });
  return [
    table(`Columns of ${name}`, ["Column", "Example", "Read as"], rows),
    column_count > columns.length &&
      h("p", { class: "hint" }, `The first ${columns.length} of ${fixed(column_count)} columns.`),
  ];
}

/**
 * Offers to repeat a file's corrected roles in the files that have the same columns.
 * @param {Upload} upload
 * @param {FilePreview} file
 * @param {FilePreview[]} files
 */
function copyRoles(upload, file, files) {
  const pathOf = (/** @type {FilePreview} */ { name }) => ["files", name, "columns"];
  const roles = optionAt(upload, pathOf(file));
  if (!roles) return null;
  const headers = (/** @type {FilePreview} */ { columns = [] }) => columns.map(({ header }) => header).join();
  const alike = files.filter((other) => headers(other) === headers(file) && !optionAt(upload, pathOf(other)));
  if (!alike.length) return null;
  const others = counted(alike.length, "similar file");
  return button(`Use these roles in ${others}`, () =>
    upload.correct({
      label: `The roles of ${file.name} in ${others}`,
      options: merged(alike.map((other) => nested(pathOf(other), roles))),
    }),
  );
}
