/** The stored datasets: use, rename, archive, delete. */

import { quietButton } from "../forms/controls.js";
import { paged, redraw } from "../forms/redraw.js";
import { describeDataset } from "../forms/words.js";
import { ApiError, api, everyItem } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { counted } from "../lib/format.js";
import { act, confirmed, field, simulatedBadge } from "../lib/widgets.js";
import { warningPanels } from "./warnings.js";

/** @import { DatasetSummary } from "./types.js" */

/** @param {AbortSignal} signal */
export async function datasetsCard(signal) {
  const list = h("div");

  async function refresh() {
    /** @type {DatasetSummary[]} */
    const datasets = await everyItem("/datasets?archived=true", { signal });
    const lines = paged(
      h("ul", { class: "lines datasets", "data-key": "datasets" }),
      datasets.reverse(),
      (item) => line(item, refresh),
      20,
    );
    redraw(list, datasets.length ? lines : h("p", { class: "muted" }, "None yet. Add files above."));
  }

  await refresh();
  return { refresh, card: h("section", { class: "card stack tight" }, h("h2", {}, "Datasets"), list) };
}

/**
 * @param {DatasetSummary} dataset
 * @param {() => Promise<void>} refresh
 */
function line(dataset, refresh) {
  const { id, name, archived, simulated, warning_count } = dataset;
  const outlet = h("div", { class: "outlet" });
  /** @type {(verb: string, work: () => Promise<unknown>, ask?: () => Promise<boolean>) => HTMLElement} */
  const action = (verb, work, ask) =>
    quietButton(verb, `${verb} ${name}`, async (pressed) => {
      if (!ask || (await ask())) act(pressed, outlet, () => work().then(refresh));
    });
  const newName = h("input", { value: name, required: true });
  const warnings = counted(warning_count, "warning");
  const toggleWarnings = async (/** @type {HTMLElement} */ pressed) => {
    pressed.ariaExpanded = String(!outlet.firstChild);
    if (outlet.firstChild) fill(outlet);
    else
      act(pressed, outlet, async () =>
        fill(outlet, warningPanels((await api.get(`/datasets/${id}`)).warnings)),
      );
  };
  const title = h(
    "div",
    { class: "row" },
    h("b", {}, name),
    simulated && simulatedBadge(),
    archived && h("span", { class: "badge" }, "Archived"),
  );
  const actions = [
    warning_count > 0 && quietButton(warnings, `${warnings} of ${name}`, toggleWarnings),
    action(
      "Rename",
      () => api.patch(`/datasets/${id}`, { name: newName.value }),
      () => confirmed("Rename the dataset", field("New name", newName), "Rename", "primary"),
    ),
    action(archived ? "Restore" : "Archive", () => api.patch(`/datasets/${id}`, { archived: !archived })),
    action(
      "Delete",
      () => remove(dataset),
      () => confirmed(`Delete “${name}”?`, "Its data will be lost for good.", "Delete"),
    ),
    !archived &&
      h("a", { class: "button small", href: `#/setup?dataset=${id}`, "aria-label": `Use ${name}` }, "Use"),
  ];
  return h(
    "li",
    {},
    h("div", {}, title, h("p", { class: "hint" }, describeDataset(dataset))),
    h("div", { class: "row actions" }, actions),
    outlet,
  );
}

/**
 * A dataset that sessions use cannot be deleted, so archiving is offered in its place.
 * @param {DatasetSummary} dataset
 */
async function remove({ id, archived }) {
  try {
    await api.delete(`/datasets/${id}`);
  } catch (error) {
    if (!(error instanceof ApiError) || error.status !== 409 || archived) throw error;
    if (await confirmed("Archive it instead?", error.message, "Archive", "primary")) {
      await api.patch(`/datasets/${id}`, { archived: true });
    }
  }
}
