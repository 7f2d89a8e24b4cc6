/** Holdings in: typed, pasted or from a broker's file. The set-up form and the decision page share it. */

import { button, select } from "../forms/controls.js";
import { ApiError, api } from "../lib/api.js";
import { fill, h, load } from "../lib/dom.js";
import { remembered } from "../lib/memory.js";
import { act, field, notice } from "../lib/widgets.js";
import { matchedList, untouchedList } from "./matches.js";

/** @typedef {{decimal?: string, kind?: string, matches?: Record<string, string | null>}} ReadingOptions */

/**
 * @typedef {object} Holdings
 * @property {Record<string, number>} weights
 * @property {Record<string, number> | null} shares
 * @property {number | null} cash
 * @property {import("./matches.js").Match[]} matched
 * @property {import("./matches.js").Untouched[]} untouched
 * @property {{code: string, message: string}[]} notices
 */

/** @type {import("../forms/controls.js").Options} */
const KINDS = [
  ["", "Detected"],
  ["shares", "Shares"],
  ["values", "Values"],
  ["weights", "Weights"],
];
const TYPED = "Your lines";
/** Notices that only say what was done. All others ask for a check. */
const ROUTINE = ["cash", "total_row", "repeated", "heading"];
/** Notices that the page shows as tables. */
const TABLED = ["likely_match", "untouched"];

/** @type {Map<string, {source: File, options: ReadingOptions}>} By dataset, so that the next page can undo a match. */
const lastRead = new Map();

/** @type {(dataset: string) => {holdings: Holdings | null}} The last that were read, kept in this tab only. */
export const keptHoldings = (dataset) => remembered(`holdings ${dataset}`, { holdings: null });

/**
 * @param {string} dataset
 * @param {File} file
 * @param {object} options
 * @returns {Promise<Holdings>}
 */
export function readHoldings(dataset, file, options) {
  const form = new FormData();
  form.set("dataset", dataset);
  form.set("file", file);
  form.set("options", JSON.stringify(options));
  return api.post("/holdings", form);
}

/**
 * @param {string} dataset
 * @param {(holdings: Holdings) => void} take
 */
export function holdingsIntake(dataset, take) {
  load("/static/session/intake.css");
  const [outlet, kept] = [h("div", { class: "outlet" }), keptHoldings(dataset)];
  const told = h("div", { class: "stack tight outlet", "aria-live": "polite" });
  const text = h("textarea", { rows: 5, spellcheck: "false", placeholder: "AAPL 25\nKO 40\nCash 1500" });
  const picker = h("input", { type: "file" });
  const origin = h("p", { class: "muted" });
  const reader = button("Read these lines", () => begin(new File([text.value], TYPED)));
  const last = kept.holdings ? lastRead.get(dataset) : undefined;
  let [source, options] = [last?.source, last?.options ?? {}];
  const kind = select(
    KINDS,
    options.kind ?? "",
    (value) => source && read(source, { ...options, kind: value }),
  );
  picker.onchange = () => {
    const [file] = picker.files ?? [];
    if (file) begin(file);
    picker.value = "";
  };

  /** @type {(file: File) => Promise<void>} */
  const begin = (file) => read(file, { kind: kind.value });

  /**
   * @param {File} file
   * @param {ReadingOptions} asked
   */
  function read(file, asked) {
    return act(reader, outlet, async () => {
      if (file !== source) [source, options] = [file, asked];
      const holdings = await readHoldings(dataset, file, { ...asked, kind: asked.kind || null }).catch(
        (error) => ask(error, (answer) => read(file, { ...asked, ...answer })),
      );
      if (!holdings) return;
      options = asked;
      kept.holdings = holdings;
      lastRead.set(dataset, { source: file, options });
      draw(holdings);
      take(holdings);
    });
  }

  /**
   * @param {unknown} error
   * @param {(answer: ReadingOptions) => unknown} retry
   */
  function ask(error, retry) {
    const fault = error instanceof ApiError ? error.problem.errors?.[0] : null;
    if (!["decimal", "kind"].includes(fault?.option)) throw error;
    /** @type {{label: string, options: {files: Record<string, ReadingOptions>}}[]} */
    const choices = fault.choices;
    const buttons = choices.map(({ label, options: { files } }) =>
      button(label, () => retry(Object.values(files)[0])),
    );
    fill(
      outlet,
      notice(
        "warning",
        h("p", {}, `${fault.message.split(". ")[0]}. Which is meant?`),
        h("div", { class: "row" }, buttons),
      ),
    );
  }

  /** @param {Holdings} holdings */
  function draw({ notices, matched, untouched }) {
    // The lists stay on show when another file is refused, and must go on changing their own.
    const shown = lastRead.get(dataset);
    /** @type {import("./matches.js").Rematch} */
    const rematch = shown
      ? async (symbol, asset) => {
          await read(shown.source, {
            ...shown.options,
            matches: { ...shown.options.matches, [symbol]: asset },
          });
          /** @type {HTMLElement | null} */ (
            told.querySelector(`[data-symbol="${CSS.escape(symbol)}"]`)
          )?.focus();
        }
      : null;
    fill(origin, shown && shown.source.name !== TYPED && `Read from ${shown.source.name}.`);
    fill(
      told,
      notices
        .filter(({ code }) => !TABLED.includes(code))
        .map(({ code, message }) =>
          ROUTINE.includes(code) ? h("p", { class: "hint" }, message) : notice("warning", message),
        ),
      matched.length > 0 && matchedList(matched, rematch),
      untouched.length > 0 && untouchedList(untouched, rematch),
    );
  }

  if (kept.holdings) draw(kept.holdings);
  const file = field(
    "Holdings file",
    picker,
    "CSV or Excel, as Fidelity, Schwab, Vanguard, Interactive Brokers or DEGIRO export it. It is not stored.",
  );
  const typed = h(
    "div",
    { class: "stack tight" },
    field("Or type or paste them", text),
    h("div", { class: "row" }, reader, field("Numbers are", kind)),
  );
  return h(
    "div",
    { class: "stack tight intake" },
    h("div", { class: "sources" }, h("div", { class: "stack tight" }, file, origin), typed),
    outlet,
    told,
  );
}
