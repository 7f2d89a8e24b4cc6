/** The decision: the chosen portfolio, what it holds, and how it was reached. */

import { API, api } from "../lib/api.js";
import { fill, h, load } from "../lib/dom.js";
import { counted } from "../lib/format.js";
import { setTitle } from "../lib/router.js";
import { notice, simulatedBadge } from "../lib/widgets.js";
import { basisText, bindingLimits, noticesFold, proofText } from "../session/caveats.js";
import { change, reading, tint } from "../session/figures.js";
import { assetTable, hasSectors, sectorTable } from "../session/holdings.js";
import { addressOf, candidateAt, comparisonsOf, pathTo, placeName, wishText } from "../session/places.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Place, Portfolio, Session } from "../session/types.js" */

/**
 * @param {HTMLElement} root
 * @param {import("../lib/router.js").Visit} visit
 */
export async function show(root, { params: [id], signal }) {
  const styles = ["/static/session/session.css", "/static/decision/decision.css"].map(load);
  const [session] = await Promise.all([api.get(`/sessions/${id}`, { signal }), ...styles]);
  setTitle(`Decision: ${session.name}`);
  fill(root, session.decision ? decided(session, session.decision) : undecided(session));
}

/** @param {Session} session */
function undecided(session) {
  return h(
    "div",
    { class: "page narrow" },
    h("h1", {}, "Nothing is chosen yet"),
    h("p", { class: "lede" }, "Steer to a portfolio that you like, then press “Choose this portfolio”."),
    h("div", {}, h("a", { class: "button primary", href: `#/sessions/${session.id}` }, "Go on steering")),
  );
}

/** @type {(title: string, ...children: Child[]) => HTMLElement} */
const card = (title, ...children) =>
  h("section", { class: "card stack tight" }, h("h2", {}, title), ...children);

/**
 * @param {Session} session
 * @param {Place} place
 */
function decided(session, place) {
  const { portfolio } = candidateAt(session, place);
  const caution = proofText(portfolio);
  const aside = h(
    "div",
    { class: "stack" },
    hasSectors(session) && card("By sector", sectorTable(session, portfolio.weights)),
    card("How you got here", story(session, place)),
    card("Limits reached", bindingLimits(portfolio), noticesFold(session)),
  );
  const holdings = card(
    counted(Object.keys(portfolio.weights).length, "holding"),
    assetTable(session, portfolio.weights),
  );
  return h(
    "div",
    { class: "page decision" },
    heading(session, place),
    caution && notice("warning", caution),
    outcomes(session, portfolio),
    h("p", { class: "hint" }, basisText(session)),
    h("div", { class: "columns" }, holdings, aside),
  );
}

/**
 * @param {Session} session
 * @param {Place} place
 */
function heading(session, place) {
  const source = [...new Set([session.name, session.dataset.name]), placeName(place)].join(" · ");
  const csv = `${API}/sessions/${session.id}/weights.csv?iteration=${place.iteration}&candidate=${place.candidate}`;
  return h(
    "div",
    { class: "row spread" },
    h(
      "div",
      { class: "stack tight" },
      h("h1", {}, "Your portfolio"),
      h("p", { class: "muted" }, source, " ", session.dataset.simulated && simulatedBadge()),
    ),
    h(
      "div",
      { class: "row actions" },
      h("a", { class: "button", href: addressOf(session, place) }, "Back to steering"),
      h("a", { class: "button primary", href: csv, download: true }, "Download CSV"),
    ),
  );
}

/**
 * @param {Session} session
 * @param {Portfolio} portfolio
 */
function outcomes(session, { figures }) {
  const tiles = session.objectives.map((objective, index) =>
    h(
      "li",
      { class: "card", style: tint(session.objectives, index) },
      h("div", { class: "objective-name" }, objective.label),
      reading(objective, figures[objective.id]),
      comparisonsOf(session).map((other) =>
        h(
          "p",
          { class: "hint" },
          change(objective, other.figures, figures),
          ` against ${other.name.toLowerCase()}`,
        ),
      ),
    ),
  );
  return h(
    "ul",
    {
      class: "outcomes",
      "aria-label": "Objectives",
      style: `--across: ${tiles.length > 4 ? Math.ceil(tiles.length / 2) : tiles.length}`,
    },
    tiles,
  );
}

/**
 * @param {Session} session
 * @param {Place} place
 */
function story(session, place) {
  const steps = pathTo(session, place).map((at) =>
    h(
      "li",
      {},
      h("a", { href: addressOf(session, at) }, placeName(at)),
      h(
        "div",
        {},
        h("p", {}, wishText(session.objectives, session.iterations[at.iteration])),
        h("p", { class: "hint" }, candidateAt(session, at).sentence),
      ),
    ),
  );
  return h("ol", { class: "story" }, steps);
}
