/** The positions of a holdings file that are not surely an asset, and the ways to say what they are. */

import { button } from "../forms/controls.js";
import { h } from "../lib/dom.js";
import { fixed, percent } from "../lib/format.js";
import { notice, table } from "../lib/widgets.js";
import { sharesText } from "./figures.js";

/** @typedef {{symbol: string, name: string, asset: string}} Match */
/** @typedef {{symbol: string, name: string, shares: number | null, value: number | null, weight: number | null}} Untouched */
/** @typedef {((symbol: string, asset: string | null) => unknown) | null} Rematch Null when the file is gone. */

const READ_AGAIN = " To change this, read your holdings again.";

/** @param {Match | Untouched} position */
const positionLabel = ({ symbol, name }) => [
  symbol,
  " ",
  name !== symbol && h("span", { class: "muted" }, name),
];

/**
 * @param {Match[]} matched
 * @param {Rematch} rematch
 */
export function matchedList(matched, rematch) {
  const rows = matched.map((match) => {
    const { symbol, asset } = match;
    const undo = button("Not the same", () => rematch?.(symbol, null), {
      "aria-label": `Not the same: ${symbol} and ${asset}`,
      "data-symbol": symbol,
    });
    return [positionLabel(match), asset, ...(rematch ? [undo] : [])];
  });
  return notice(
    "warning",
    h("p", {}, "Check these matches: a wrong one would sell what you do not hold.", !rematch && READ_AGAIN),
    table("Matched positions", ["Position", "Read as", ...(rematch ? [{ number: "Undo" }] : [])], rows),
  );
}

/**
 * @param {Untouched[]} untouched
 * @param {Rematch} rematch
 */
export function untouchedList(untouched, rematch) {
  const rows = untouched.map((position) => {
    const { symbol, shares, value, weight } = position;
    const asset = h("input", {
      "aria-label": `The dataset’s name for ${symbol}`,
      "data-symbol": symbol,
      size: 8,
    });
    asset.onchange = () => asset.value.trim() && rematch?.(symbol, asset.value.trim());
    asset.onkeydown = (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault(); // It would submit the set-up form.
      asset.blur();
    };
    return [
      positionLabel(position),
      shares === null ? "–" : sharesText(shares),
      value !== null ? fixed(value, 2) : weight !== null ? percent(weight) : "–",
      ...(rematch ? [asset] : []),
    ];
  });
  const columns = [
    "Position",
    { number: "Shares" },
    { number: "Value" },
    ...(rematch ? [{ number: "Same as asset" }] : []),
  ];
  const words = "The dataset lacks these. They are left as they are, outside the money to be invested.";
  return notice("warning", h("p", {}, words), table("Untouched positions", columns, rows));
}
