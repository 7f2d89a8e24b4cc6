/** Holdings in: typed, pasted or from a broker's file. The set-up form and the decision page share it. */

import { ApiError, api } from "../lib/api.js";
import { fill, h, load } from "../lib/dom.js";
import { fixed, percent } from "../lib/format.js";
import { act, field, notice, table } from "../lib/widgets.js";
import { button, select } from "../setup/parts.js";
import { remembered } from "../workspace/memory.js";

/** @typedef {{symbol: string, name: string, shares: number | null, value: number | null, weight: number | null}} Other */

/**
 * @typedef {object} Holdings
 * @property {Record<string, number>} weights
 * @property {Record<string, number> | null} shares
 * @property {number | null} cash
 * @property {Other[]} untouched
 * @property {{code: string, message: string}[]} notices
 */

/** @type {import("../setup/parts.js").Options} */
const KINDS = [
  ["", "Work it out"],
  ["shares", "Shares"],
  ["values", "Values"],
  ["weights", "Weights"],
];
const TYPED = "Your lines";
/** Notices that only say what was done. All others ask for a check. */
const ROUTINE = ["cash", "total_row", "repeated", "heading"];

/** @type {(dataset: string) => {holdings: Holdings | null}} The last that were read, kept in this tab only. */
export const keptHoldings = (dataset) => remembered(`holdings ${dataset}`, { holdings: null });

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
  const kind = select(KINDS, "", (value) => source && read({ kind: value || undefined }));
  /** @type {File | null} */
  let source = null;
  /** @type {{decimal?: string, kind?: string, matches?: Record<string, string>}} */
  let options = {};
  picker.onchange = () => {
    const [file] = picker.files ?? [];
    if (file) begin(file);
    picker.value = "";
  };

  /** @param {File} file */
  function begin(file) {
    [source, options] = [file, {}];
    return read({});
  }

  /** @param {typeof options} more */
  function read(more) {
    return act(reader, outlet, async () => {
      const form = new FormData();
      form.set("dataset", dataset);
      form.set("file", source ?? "");
      form.set("options", JSON.stringify({ kind: kind.value || null, ...options, ...more }));
      /** @type {Holdings | void} */
      const holdings = await api.post("/holdings", form).catch(ask);
      if (!holdings) return;
      options = { ...options, ...more };
      kept.holdings = holdings;
      fill(origin, source?.name !== TYPED && `Read from ${source?.name}.`);
      draw(holdings);
      take(holdings);
    });
  }

  /** @param {unknown} error */
  function ask(error) {
    const fault = error instanceof ApiError ? error.problem.errors?.[0] : null;
    if (!["decimal", "kind"].includes(fault?.option)) throw error;
    /** @type {{label: string, options: {files: Record<string, typeof options>}}[]} */
    const choices = fault.choices;
    const buttons = choices.map(({ label, options: { files } }) =>
      button(label, () => read(Object.values(files)[0])),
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
  function draw({ notices, untouched }) {
    /** @type {(symbol: string, asset: string) => unknown} */
    const match = (symbol, asset) => read({ matches: { ...options.matches, [symbol]: asset } });
    fill(
      told,
      notices
        .filter(({ code }) => code !== "untouched")
        .map(({ code, message }) =>
          ROUTINE.includes(code) ? h("p", { class: "hint" }, message) : notice("warning", message),
        ),
      untouched.length > 0 && untouchedList(untouched, source && match),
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

/**
 * @param {Other[]} others
 * @param {((symbol: string, asset: string) => unknown) | null} match
 */
function untouchedList(others, match) {
  const rows = others.map(({ symbol, name, shares, value, weight }) => {
    const asset = h("input", { "aria-label": `The dataset’s name for ${symbol}`, size: 8 });
    asset.onchange = () => asset.value.trim() && match?.(symbol, asset.value.trim());
    asset.onkeydown = (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault(); // It would submit the set-up form.
      asset.blur();
    };
    return [
      [symbol, " ", name !== symbol && h("span", { class: "muted" }, name)],
      shares === null ? "–" : sharesText(shares),
      value !== null ? fixed(value, 2) : weight !== null ? percent(weight) : "–",
      ...(match ? [asset] : []),
    ];
  });
  const columns = [
    "Position",
    { number: "Shares" },
    { number: "Value" },
    ...(match ? [{ number: "Same as asset" }] : []),
  ];
  return notice(
    "warning",
    h("p", {}, "The dataset lacks these. They are left as they are, outside the money to be invested."),
    table("Untouched positions", columns, rows),
  );
}

/** @type {(shares: number) => string} */
export const sharesText = (shares) => fixed(shares, 6).replace(/\.?0+$/, "");
