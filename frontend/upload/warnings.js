/** What is doubtful in the data, by kind, with the remedies that the server offers. */

import { grouped } from "../forms/grouped.js";
import { paged, panel } from "../forms/redraw.js";
import { inWords } from "../forms/words.js";
import { h } from "../lib/dom.js";
import { counted, fixed } from "../lib/format.js";
import { buttonsForAll, remedyButtons } from "./remedies.js";

/** @import { Upload } from "./state.js" */
/** @import { Finding } from "./types.js" */

const FEW = 5;

/** @type {Record<string, string>} Titles for the codes that need one, the gravest first. */
const TITLES = {
  split: "Likely unadjusted splits",
  unit_flip: "Hundredfold changes of unit",
  impossible_price: "Impossible prices",
  jump: "Large jumps",
  stale: "Prices that stand still",
  gap: "Gaps",
  late_listing: "Late starts",
  delisting: "Early ends",
  zero_volume: "Seldom traded",
  repaired: "Repaired, as you asked",
  unused_option: "Corrections that no longer apply",
};

// The other codes are mostly doubts about how a file was read, and so come before all of these.
const rank = (/** @type {string} */ code) => Object.keys(TITLES).indexOf(code);

/**
 * @param {Finding[]} warnings
 * @param {Upload} [upload] Left out for a stored dataset, which no remedy can change.
 */
export function warningPanels(warnings, upload) {
  /** @param {Finding} warning */
  function line({ message, asset, date, file, remedies = [] }) {
    const about = [asset ?? file, date].filter(Boolean).join(", ");
    return h("li", {}, h("span", {}, message), upload && remedyButtons(remedies, about, upload));
  }
  const groups = grouped(warnings, ({ code }) => code).sort(([one], [other]) => rank(one) - rank(other));
  const panels = groups.map(([code, group]) => {
    const title = TITLES[code] ?? inWords(code);
    const assets = [...new Set(group.flatMap(({ asset }) => asset ?? []))];
    const remedies = group.flatMap((warning) => warning.remedies ?? []);
    const badge = h(
      "span",
      { class: `badge ${code === "repaired" ? "success" : "warning"}` },
      fixed(group.length),
    );
    const fold = panel(
      `warning:${code}`,
      [title, " ", badge],
      assets.length > 3 ? counted(assets.length, "asset") : assets.join(", "),
      upload && buttonsForAll(remedies, title.toLowerCase(), upload),
      paged(h("ul", { class: "lines", "data-key": code }), group, line, FEW),
    );
    fold.open = warnings.length <= FEW;
    return fold;
  });
  return h("div", {}, panels);
}
