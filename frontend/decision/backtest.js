/** Would it have held up? */

import { select } from "../forms/controls.js";
import { inWords, PERIODS } from "../forms/words.js";
import { h, svg } from "../lib/dom.js";
import { day, fixed, percent } from "../lib/format.js";
import { field, fold, table } from "../lib/widgets.js";
import { bullets } from "../session/caveats.js";
import { numberEntry } from "./entries.js";
import { lineChart } from "./lines.js";
import { studyCard } from "./study.js";

/** @typedef {{risk: number, mean_return: number}} Performance */

/**
 * @typedef {{
 *   label: string, growth: number[], drawdown: number[], turnover: number[], promised: Performance,
 *   realised: Performance, yearly_growth: number, worst_drawdown: number, yearly_turnover: number,
 * }} Strategy
 */

/** @typedef {{dates: string[], strategies: Record<string, Strategy>, rebalances: {date: string}[], caveats: string[]}} Backtest */

/** @type {import("../forms/controls.js").Options} */
const INTERVALS = [
  ["monthly", "Monthly"],
  ["quarterly", "Quarterly"],
  ["yearly", "Yearly"],
];
const COLUMNS = [
  "Return promised",
  "Return realised",
  "Risk promised",
  "Risk realised",
  "Growth",
  "Turnover",
  "Worst drawdown",
];

/** @param {import("./parts.js").Decision} decision */
export function backtestCard(decision) {
  const { frequency } = decision.session.dataset;
  const period = frequency === "daily" ? "Trading day" : inWords(PERIODS[frequency]);
  const rebalance = select(INTERVALS, "monthly");
  const lookback = numberEntry(`${period}s to look back`, "", "Up to two years", {
    least: 1,
    whole: true,
  });
  const cost = numberEntry("Trading cost (%)", "0.1", "0", { least: 0, most: 10 });
  return studyCard(decision, {
    kind: "backtest",
    title: "Would it have held up?",
    about:
      "Walks through the history. On each date it knows only the past, applies your preferences, and pays to trade.",
    verb: "Run the backtest",
    fields: [field("Rebalance", rebalance), lookback.element, cost.element],
    options: () => ({ rebalance: rebalance.value, lookback: lookback.number(), cost: cost.number() ?? 0 }),
    draw: (backtest) => [
      comparison(backtest),
      charts(backtest),
      fold("The same as a table", byDate(backtest)),
      h("h3", {}, "What this test cannot remove"),
      bullets(backtest.caveats),
    ],
  });
}

/** @param {Backtest} backtest */
function comparison({ strategies }) {
  const rows = Object.entries(strategies).map(([name, { label, promised, realised, ...rest }]) => [
    [
      svg(
        "svg",
        { class: "key", viewBox: "0 0 24 8", "aria-hidden": true },
        svg("path", { class: `line ${name}`, d: "M0 4h24" }),
      ),
      label,
    ],
    ...[promised.mean_return, realised.mean_return, promised.risk, realised.risk].map((share) =>
      percent(share),
    ),
    ...[rest.yearly_growth, rest.yearly_turnover, rest.worst_drawdown].map((share) => percent(share)),
  ]);
  return table("Promised and realised", ["Yearly", ...COLUMNS.map((number) => ({ number }))], rows);
}

/** @param {Backtest} backtest */
function charts({ dates, strategies, rebalances }) {
  const each = (/** @type {(strategy: Strategy) => number[]} */ pick) =>
    Object.entries(strategies).map(([name, strategy]) => /** @type {const} */ ([name, pick(strategy)]));
  const traded = rebalances.map(({ date }) => date);
  const whole = (/** @type {number} */ share) => `${Number((100 * share).toFixed(2))}%`.replace("-", "−");
  return h(
    "div",
    { class: "line-charts" },
    lineChart(
      "Growth of 1, after costs",
      dates,
      each(({ growth }) => growth),
      (value) => fixed(value, 2),
    ),
    lineChart(
      "Drawdown",
      dates,
      each(({ drawdown }) => drawdown.map((fall) => -fall)),
      whole,
    ),
    lineChart(
      "Turnover at each rebalance",
      traded,
      each(({ turnover }) => turnover),
      whole,
    ),
  );
}

/** @param {Backtest} backtest */
function byDate({ dates, strategies, rebalances }) {
  const all = Object.values(strategies);
  const rows = [...rebalances.map(({ date }) => date), dates[dates.length - 1]].map((date, turn) => {
    const at = dates.indexOf(date);
    const cells = all.flatMap(({ growth, drawdown, turnover }) => [
      fixed(growth[at], 3),
      percent(drawdown[at]),
      percent(turnover[turn] ?? 0),
    ]);
    return [day(date), ...cells];
  });
  const columns = all.flatMap(({ label }) =>
    ["growth", "drawdown", "turnover"].map((what) => ({ number: `${label}: ${what}` })),
  );
  return table("The record by date", ["Date", ...columns], rows);
}
