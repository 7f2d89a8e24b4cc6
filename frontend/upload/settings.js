/** The reader's options as controls. Each change is a correction, which can be undone. */

import { select } from "../forms/controls.js";
import { inWords, PERIODS } from "../forms/words.js";
import { h } from "../lib/dom.js";
import { field } from "../lib/widgets.js";

/** @import { Upload } from "./state.js" */

/** @typedef {{label: string, choices: Record<string, string>}} Setting */

const UNITS = { fraction: "Fractions: 0.05", percent: "Percent: 5" };

/** @satisfies {Record<string, Setting>} */
export const SETTINGS = {
  content: {
    label: "The numbers are",
    choices: {
      prices: "Prices",
      closes: "Unadjusted prices",
      returns: "Returns",
      volumes: "Volumes",
      benchmark: "A benchmark",
      attributes: "Attributes",
    },
  },
  decimal: { label: "Decimal mark", choices: { ".": "Point: 1,234.5", ",": "Comma: 1.234,5" } },
  date_order: {
    label: "Order of dates",
    choices: {
      day_first: "Day, month, year",
      month_first: "Month, day, year",
      year_first: "Year, month, day",
    },
  },
  return_unit: { label: "Returns are written as", choices: UNITS },
  separator: {
    label: "Separator",
    choices: { ",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar", " ": "Space" },
  },
  encoding: {
    label: "Encoding",
    choices: {
      "utf-8": "UTF-8",
      "utf-16": "UTF-16",
      cp1252: "Western European",
      cp1250: "Central European",
      cp1251: "Cyrillic",
      cp932: "Japanese",
      gb18030: "Chinese",
      cp949: "Korean",
    },
  },
  frequency: {
    label: "Frequency",
    choices: Object.fromEntries(Object.keys(PERIODS).map((frequency) => [frequency, inWords(frequency)])),
  },
  calendar: {
    label: "If calendars differ",
    choices: { all: "Keep every date", shared: "Keep shared dates" },
  },
  duplicates: { label: "If a date is repeated", choices: { first: "Keep the first", last: "Keep the last" } },
  better: { label: "Better", choices: { high: "Higher is better", low: "Lower is better" } },
  unit: { label: "Written as", choices: UNITS },
};

/** @type {(path: string[], value: unknown) => any} */
export const nested = (path, value) => path.reduceRight((inner, key) => ({ [key]: inner }), value);

/** @type {(upload: Upload, path: string[]) => any} */
export const optionAt = (upload, path) =>
  path.reduce((inner, key) => (inner && Object.hasOwn(inner, key) ? inner[key] : undefined), upload.options);

/**
 * Sets one option, or with no value leaves it to the reader again.
 * @param {Upload} upload
 * @param {string[]} path
 * @param {unknown} value
 * @param {string} label
 */
export function setOption(upload, path, value, label) {
  const subject = JSON.stringify(path);
  if (value === "") upload.undo((correction) => correction.subject === subject);
  else upload.correct({ subject, label, options: nested(path, value) });
}

/**
 * @param {Upload} upload
 * @param {string[]} owner Where the option stands, such as ["files", "a.csv"].
 * @param {keyof typeof SETTINGS} key
 * @param {string | null} [found] What the reader worked out.
 */
export function settingSelect(upload, owner, key, found) {
  const [{ label, choices }, path] = [SETTINGS[key], [...owner, key]];
  const chosen = optionAt(upload, path) ?? found ?? "";
  const unset = key === "better" ? "Not stated" : "Automatic";
  const options = [...(found ? [] : [/** @type {const} */ (["", unset])]), ...Object.entries(choices)];
  const where = owner.length ? ` (${owner.at(-1)})` : "";
  return select(options, chosen, (value, text) =>
    setOption(upload, path, value, `${label}${where}: ${text}`),
  );
}

/**
 * @param {Upload} upload
 * @param {string[]} owner
 * @param {Partial<Record<keyof typeof SETTINGS, string | null>>} found The settings to show.
 * @param {import("../lib/dom.js").Child[]} before
 */
export function settingFields(upload, owner, found, ...before) {
  const keys = /** @type {(keyof typeof SETTINGS)[]} */ (Object.keys(found));
  const fields = keys.map((key) => field(SETTINGS[key].label, settingSelect(upload, owner, key, found[key])));
  return h("div", { class: "fields" }, ...before, fields);
}
