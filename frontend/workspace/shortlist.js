/** Candidates that the investor has named, and their comparison side by side. */

import { assign, fill, h } from "../lib/dom.js";
import { percent } from "../lib/format.js";
import { act, confirmed, field, table } from "../lib/widgets.js";
import { shortText, titleOf } from "../session/figures.js";
import { weightText } from "../session/holdings.js";
import { candidateAt, placeName, shortlistedAt } from "../session/places.js";

/** @import { Objective, Place, Portfolio, Shortlisted } from "../session/types.js" */
/** @import { Workspace } from "./state.js" */

/**
 * Puts the current portfolio on the shortlist.
 * @param {Workspace} workspace
 * @param {Element} outlet
 */
export function shortlistButton(workspace, outlet) {
  const button = h("button", { class: "button", type: "button" });
  button.onclick = () => askName(workspace, workspace.place, button, outlet);
  workspace.watch(() =>
    fill(button, shortlistedAt(workspace.session, workspace.place) ? "Listed" : "Shortlist"),
  );
  return button;
}

/** @param {Workspace} workspace */
export function compareButton(workspace) {
  const button = h("button", { class: "button small", type: "button", onclick: () => compare(workspace) });
  workspace.watch(() => {
    const count = workspace.session.shortlist.length;
    fill(assign(button, { hidden: count === 0 }), `Compare shortlist (${count})`);
  });
  return button;
}

/**
 * @param {Workspace} workspace
 * @param {Place} place
 * @param {HTMLElement} button
 * @param {Element} outlet
 */
async function askName(workspace, place, button, outlet) {
  const entry = shortlistedAt(workspace.session, place);
  const input = h("input", { value: entry?.name ?? placeName(place), required: true, maxlength: 200 });
  input.onfocus = () => input.select();
  const question = entry ? "Rename this portfolio" : "Add to the shortlist";
  if (await confirmed(question, field("Name", input), "Save", "primary"))
    await act(button, outlet, () => workspace.shortlist(place, input.value));
}

/** @param {Workspace} workspace */
function compare(workspace) {
  const [body, outlet] = [h("div"), h("div", { class: "outlet" })];
  const close = h(
    "button",
    { class: "button small", type: "button", onclick: () => dialog.close() },
    "Close",
  );
  const title = workspace.readOnly ? "The shortlist" : "Your shortlist";
  const heading = h("div", { class: "row spread" }, h("h2", {}, title), close);
  /** @type {HTMLDialogElement} */
  const dialog = h(
    "dialog",
    { class: "shortlist", "aria-label": title, onclose: () => dialog.remove() },
    h("div", { class: "stack tight" }, heading, outlet, body),
  );

  /** @param {Shortlisted} entry */
  function actions({ name, ...place }) {
    const button = (/** @type {string} */ text, /** @type {(pressed: HTMLElement) => unknown} */ work) => {
      const element = h("button", { class: "button quiet small", "aria-label": `${text} ${name}` }, text);
      element.onclick = async () => {
        await work(element);
        draw();
      };
      return element;
    };
    return h(
      "div",
      { class: "row" },
      button("Open", () => [dialog.close(), workspace.visit(place)]),
      !workspace.readOnly && button("Rename", (pressed) => askName(workspace, place, pressed, outlet)),
      !workspace.readOnly &&
        button("Remove", (pressed) => act(pressed, outlet, () => workspace.unlist(place))),
    );
  }

  function draw() {
    if (workspace.session.shortlist.length === 0) dialog.close();
    else fill(body, comparison(workspace, actions));
    if (dialog.open) close.focus();
  }

  document.body.append(dialog);
  dialog.showModal();
  workspace.signal.addEventListener("abort", () => dialog.close());
  draw();
}

/**
 * @param {Workspace} workspace
 * @param {(entry: Shortlisted) => HTMLElement} actions
 */
function comparison({ session }, actions) {
  const entries = session.shortlist;
  const portfolios = entries.map((entry) => candidateAt(session, entry).portfolio);
  const weights = portfolios.map((portfolio) => new Map(Object.entries(portfolio.weights)));
  const most = (/** @type {string} */ asset) => Math.max(...weights.map((held) => held.get(asset) ?? 0));
  const assets = [...new Set(weights.flatMap((held) => [...held.keys()]))].sort((a, b) => most(b) - most(a));
  const shared = (/** @type {Map<string, number>} */ held) =>
    [...held].reduce((sum, [asset, weight]) => sum + Math.min(weight, weights[0].get(asset) ?? 0), 0);
  return table(
    "Shortlisted portfolios",
    ["Portfolio", ...entries.map(({ name }) => ({ number: name }))],
    [
      ["Found at", ...entries.map(placeName)],
      ...session.objectives.map((objective) => objectiveRow(objective, portfolios)),
      ["Holdings", ...weights.map(({ size }) => size)],
      ["In common with the first", ...weights.map((held) => percent(shared(held), 0))],
      [h("span", { class: "visually-hidden" }, "Actions"), ...entries.map(actions)],
      ...assets.map((asset) => [asset, ...weights.map((held) => weightText(held.get(asset) ?? 0))]),
    ],
  );
}

/**
 * @param {Objective} objective
 * @param {Portfolio[]} portfolios
 */
function objectiveRow(objective, portfolios) {
  const figures = portfolios.map((portfolio) => portfolio.figures[objective.id]);
  const texts = figures.map((figure) => shortText(objective, figure));
  const finite = figures.filter((figure) => figure !== null);
  const best = shortText(objective, objective.higher_is_better ? Math.max(...finite) : Math.min(...finite));
  const differ = new Set(texts).size > 1;
  return [
    h("b", {}, titleOf(objective)),
    ...texts.map((text) => [
      differ && text === best && h("span", { class: "badge success" }, "best"),
      ` ${text}`,
    ]),
  ];
}
