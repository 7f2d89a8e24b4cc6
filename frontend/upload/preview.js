/** The dataset as it would be stored. */

import { quietButton } from "../forms/controls.js";
import { paged, panel } from "../forms/redraw.js";
import { inWords } from "../forms/words.js";
import { assign, fill, h } from "../lib/dom.js";
import { counted, day, fixed } from "../lib/format.js";
import { field, table } from "../lib/widgets.js";
import { charts, chartsTable } from "./charts.js";
import { filesCard } from "./files.js";
import { refusalCard } from "./refusal.js";
import { setOption, settingSelect } from "./settings.js";
import { warningPanels } from "./warnings.js";

/** @import { Upload } from "./state.js" */
/** @import { Preview, Reading } from "./types.js" */

const FEW_ASSETS = 10;

// One element for every drawing of the preview, so that leaving out an asset does not end the search.
const search = h("input", { type: "search" });

/** @param {Upload} upload */
export function previewCards(upload) {
  if (upload.refusal) return [refusalCard(upload), filesCard(upload)];
  if (!upload.reading) return [];
  const { preview } = upload.reading;
  return [
    overviewCard(upload, upload.reading),
    warningsCard(upload),
    leftOutCard(preview),
    filesCard(upload),
  ];
}

/**
 * @param {Upload} upload
 * @param {Reading} reading
 */
function overviewCard(upload, { assets, preview, warnings }) {
  return h(
    "section",
    { class: "card stack overview" },
    h("h2", {}, "What was read"),
    facts(preview),
    charts(preview, warnings),
    h("div", {}, assetsPanel(upload, assets), attributesPanel(upload, preview), chartsTable(preview)),
  );
}

/** @param {Preview} preview */
function facts({ kind, assets, dates, first_date, last_date, frequency, has_volumes, benchmark }) {
  const holds = kind === "moments" ? "Means and covariance" : inWords(kind);
  const entries = [
    ["Assets", fixed(assets), benchmark && `Benchmark: ${benchmark}`],
    [
      "Dates",
      dates ? fixed(dates) : "None",
      first_date && last_date && `${day(first_date)} to ${day(last_date)}`,
    ],
    ["Frequency", inWords(frequency), null],
    ["Content", holds, has_volumes ? "With volumes" : "No volumes, so no liquidity"],
  ];
  return h(
    "dl",
    { class: "read-facts" },
    entries.map(([term, value, note]) =>
      h(
        "div",
        {},
        h("dt", { class: "hint" }, term),
        h("dd", {}, h("b", {}, value), h("p", { class: "hint" }, note)),
      ),
    ),
  );
}

/**
 * @param {Upload} upload
 * @param {string[]} assets
 */
function assetsPanel(upload, assets) {
  const line = (/** @type {string} */ asset) =>
    h(
      "li",
      {},
      h("span", {}, asset),
      quietButton("Use as benchmark", `Use as benchmark: ${asset}`, () =>
        setOption(upload, ["benchmark"], asset, `Benchmark: ${asset}`),
      ),
      quietButton("Leave out", `Leave out ${asset}`, () =>
        upload.correct({ label: `Leave out ${asset}`, options: { exclude: [asset] } }),
      ),
    );
  const found = h("div");
  if (assets.length <= FEW_ASSETS) search.value = "";
  function list() {
    const matches = assets.filter((asset) => asset.toLowerCase().includes(search.value.trim().toLowerCase()));
    fill(
      found,
      matches.length
        ? paged(h("ul", { class: "lines", "data-key": "assets" }), matches, line)
        : "No asset matches.",
    );
  }
  search.oninput = list;
  list();
  const note =
    assets.slice(0, 4).join(", ") + (assets.length > 4 ? ` and ${fixed(assets.length - 4)} more` : "");
  return panel("assets", "Assets", note, assets.length > FEW_ASSETS && field("Find an asset", search), found);
}

/**
 * @param {Upload} upload
 * @param {Preview} preview
 */
function attributesPanel(upload, { attributes, assets }) {
  if (!attributes.length) return null;
  const rows = attributes.map(({ name, kind, known, better, unit }) => {
    /** @type {(key: "better" | "unit", found: string | null, label: string) => HTMLElement} */
    const choice = (key, found, label) =>
      assign(settingSelect(upload, ["attributes", name], key, found), { "aria-label": `${label} ${name}` });
    return [
      name,
      `${fixed(known)} of ${fixed(assets)}`,
      kind === "number" ? choice("better", better, "Direction of") : "Text",
      unit && choice("unit", unit, "Unit of"),
    ];
  });
  const columns = ["Attribute", "Known for", "Direction", "Written as"];
  return panel(
    "attributes",
    "Attributes",
    counted(rows.length, "column"),
    table("Attributes", columns, rows),
  );
}

/** @param {Upload} upload */
function warningsCard(upload) {
  const { warnings } = upload;
  if (!warnings.length) return null;
  return h(
    "section",
    { class: "card stack tight" },
    h("h2", {}, counted(warnings.length, "warning")),
    h(
      "p",
      { class: "hint" },
      "None of these stops you from saving. The numbers stay as given unless a warning says otherwise.",
    ),
    warningPanels(warnings, upload),
  );
}

/** @param {Preview} preview */
function leftOutCard({ left_out }) {
  if (!left_out.length) return null;
  const line = (/** @type {Preview["left_out"][number]} */ { kind, name, reason, file }) =>
    h(
      "li",
      {},
      h("span", {}, h("b", {}, name), " ", h("span", { class: "muted" }, reason)),
      h("span", { class: "hint" }, inWords(kind), file && file !== name && ` in ${file}`),
    );
  return h(
    "section",
    { class: "card stack tight" },
    h("h2", {}, "Left out"),
    paged(h("ul", { class: "lines", "data-key": "left out" }), left_out, line, 5),
  );
}
