/** The decision: the chosen portfolio, the orders that reach it, and how far to trust it. */

import { isViewer, shareButton, viewerNotice } from "../accounts/sharing.js";
import { button } from "../forms/controls.js";
import { API, api } from "../lib/api.js";
import { fill, h, load } from "../lib/dom.js";
import { counted } from "../lib/format.js";
import { setTitle } from "../lib/router.js";
import { notice, simulatedBadge } from "../lib/widgets.js";
import { basisText, bindingLimits, noticesFold, proofText } from "../session/caveats.js";
import { change, reading, tint } from "../session/figures.js";
import { assetTable, hasSectors, sectorTable } from "../session/holdings.js";
import { addressOf, candidateAt, comparisonsOf, pathTo, placeName, wishText } from "../session/places.js";
import { accountCards } from "./account.js";
import { backtestCard } from "./backtest.js";
import { carryCard, changesCard } from "./carry.js";
import { filesCard, reportButton } from "./files.js";
import { card, decisionOf } from "./parts.js";
import { resampleCard } from "./resample.js";

/** @import { Decision } from "./parts.js" */
/** @import { Place, Portfolio, Session } from "../session/types.js" */
/** @typedef {import("../lib/router.js").Visit["user"]} User */

/**
 * @param {HTMLElement} root
 * @param {import("../lib/router.js").Visit} visit
 */
export async function show(root, { params: [id], signal, user }) {
  const styles = ["/static/session/session.css", "/static/decision/decision.css"].map(load);
  const [session] = await Promise.all([api.get(`/sessions/${id}`, { signal }), ...styles]);
  setTitle(`Decision: ${session.name}`);
  fill(
    root,
    session.decision
      ? await decided(decisionOf(session, session.decision, signal), user)
      : undecided(session, user),
  );
}

/** @type {(session: Session, user: User) => HTMLElement} */
function undecided(session, user) {
  const [told, verb] = isViewer(session, user)
    ? [`${session.owner.username} has not chosen a portfolio.`, "Open the workspace"]
    : ["Steer to a portfolio that you like, then press “Choose this portfolio”.", "Go on steering"];
  return h(
    "div",
    { class: "page narrow" },
    h("h1", {}, "Nothing is chosen yet"),
    h("p", { class: "lede" }, told),
    h("div", {}, h("a", { class: "button primary", href: `#/sessions/${session.id}` }, verb)),
  );
}

/** @type {(decision: Decision, user: User) => Promise<HTMLElement>} */
async function decided(decision, user) {
  const { session, place, portfolio } = decision;
  const [changes, carry] = await Promise.all([changesCard(decision), carryCard(decision)]);
  const caution = proofText(portfolio);
  const aside = h(
    "div",
    { class: "stack" },
    hasSectors(session) && card("By sector", sectorTable(session, portfolio.weights)),
    card(`How ${isViewer(session, user) ? "they" : "you"} got here`, story(session, place)),
    card("Limits reached", bindingLimits(portfolio), noticesFold(session)),
  );
  const holdings = card(
    counted(Object.keys(portfolio.weights).length, "holding"),
    assetTable(session, portfolio.weights),
  );
  const [account, orders] = accountCards(decision);
  const [backtest, resample, files] = [backtestCard, resampleCard, filesCard].map((make) => make(decision));
  return h(
    "div",
    { class: "page decision" },
    heading(decision, user),
    viewerNotice(session, user),
    caution && notice("warning", caution),
    outcomes(session, portfolio),
    h("p", { class: "hint" }, basisText(session)),
    contents({
      "Holdings and orders": account,
      Backtest: backtest,
      "How sure": resample,
      "Files and next quarter": files,
    }),
    changes,
    h("div", { class: "columns" }, holdings, aside),
    [account, orders, backtest, resample],
    h("div", { class: "columns" }, files, carry),
  );
}

/**
 * Buttons, as the address after # belongs to the router.
 * @param {Record<string, HTMLElement>} cards
 */
function contents(cards) {
  const buttons = Object.entries(cards).map(([text, target]) => {
    target.tabIndex = -1;
    function onclick() {
      target.focus({ preventScroll: true });
      target.scrollIntoView();
    }
    return button(`${text} ↓`, onclick);
  });
  return h("nav", { class: "row", "aria-label": "On this page" }, buttons);
}

/** @type {(decision: Decision, user: User) => HTMLElement} */
function heading(decision, user) {
  const { session, place } = decision;
  const viewing = isViewer(session, user);
  const outlet = h("div", { class: "outlet" });
  const source = [...new Set([session.name, session.dataset.name]), placeName(place)].join(" · ");
  const csv = `${API}/sessions/${session.id}/weights.csv?iteration=${place.iteration}&candidate=${place.candidate}`;
  return h(
    "div",
    { class: "row spread" },
    h(
      "div",
      { class: "stack tight" },
      h("h1", {}, viewing ? `${session.owner.username}’s portfolio` : "Your portfolio"),
      h("p", { class: "muted" }, source, " ", session.dataset.simulated && simulatedBadge()),
    ),
    h(
      "div",
      { class: "row actions" },
      h(
        "a",
        { class: "button", href: addressOf(session, place) },
        viewing ? "Back to the workspace" : "Back to steering",
      ),
      shareButton(session, user, "button"),
      h("a", { class: "button", href: csv, download: true }, "Download weights"),
      reportButton(decision, outlet, "Download report", "button primary"),
    ),
    outlet,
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
