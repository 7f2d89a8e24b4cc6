/** The set-up page: a new problem on a dataset, or a changed copy of a session's. */

import { select } from "../forms/controls.js";
import { describeDataset } from "../forms/words.js";
import { api, everyItem } from "../lib/api.js";
import { fill, h, load } from "../lib/dom.js";
import { go, setTitle } from "../lib/router.js";
import { field, notice, simulatedBadge } from "../lib/widgets.js";
import { setupForm } from "./form.js";
import { Market } from "./market.js";
import { Setup } from "./state.js";

/** @import { DatasetSummary } from "../upload/types.js" */

// Choosing a dataset shows the page anew, and the keyboard must be put back on that choice.
let switching = false;

/**
 * @param {HTMLElement} root
 * @param {import("../lib/router.js").Visit} visit
 */
export async function show(root, { query, user, signal }) {
  const get = (/** @type {string} */ kind, /** @type {string | null} */ id) =>
    id ? api.get(`/${kind}/${encodeURIComponent(id)}`, { signal }) : null;
  const [listed, origin] = await Promise.all([
    everyItem("/datasets", { signal }),
    get("sessions", query.get("fork")),
    load("/static/forms/forms.css"),
    load("/static/setup/setup.css"),
  ]);
  const wanted = query.get("dataset") ?? listed[0]?.id;
  /** @type {DatasetSummary | null} */
  const dataset =
    origin?.dataset ?? listed.find(({ id }) => id === wanted) ?? (await get("datasets", wanted));
  const title = origin ? "Change the problem" : "New session";
  const page = (/** @type {HTMLElement} */ body) =>
    h(
      "div",
      { class: "page setup" },
      h("header", { class: "stack tight" }, h("h1", {}, title), lede(origin)),
      body,
    );
  setTitle(title);
  if (!dataset) {
    const way = user.role === "admin" ? h("a", { href: "#/data" }, "Add one.") : "Ask an admin to add one.";
    fill(root, page(notice("info", "There is no dataset to work on. ", way)));
    return;
  }
  const market = new Market(dataset, await api.get(`/datasets/${dataset.id}/choices`, { signal }));
  const setup = new Setup(market, origin, `setup:${user.id}:${(origin ?? dataset).id}`);
  fill(root, page(setupForm(setup, datasetField(dataset, origin ? [] : listed), signal)));
  if (switching) root.querySelector("select")?.focus();
  switching = false;
}

/** @param {{id: string, name: string} | null} origin */
function lede(origin) {
  const link = origin && h("a", { href: `#/sessions/${origin.id}` }, origin.name);
  return h(
    "p",
    { class: "lede" },
    link
      ? ["This starts a new session. ", link, " is kept as it is."]
      : "Choose the data and a starting point. Everything else is optional.",
  );
}

/**
 * Each dataset has a draft of its own, since assets and attributes differ between them.
 * @param {DatasetSummary} dataset
 * @param {DatasetSummary[]} listed
 */
function datasetField(dataset, listed) {
  const all = listed.some(({ id }) => id === dataset.id) ? listed : [dataset, ...listed];
  const options = all.map(({ id, name }) => /** @type {const} */ ([id, name]));
  function choose(/** @type {string} */ id) {
    switching = true;
    go(`#/setup?dataset=${id}`);
  }
  const control = select(options, dataset.id, choose, {
    disabled: !listed.length,
  });
  return field("Dataset", control, [dataset.simulated && simulatedBadge(), " ", describeDataset(dataset)]);
}
