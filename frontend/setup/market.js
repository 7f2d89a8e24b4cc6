/** A dataset as the form needs it: what may be chosen, and what things are called. */

import { inWords, PERIODS } from "../forms/words.js";

/** @import { DatasetSummary } from "../upload/types.js" */

/** @typedef {Record<string, any>} Problem As the API states it. */
/** @typedef {{id: string, label: string, description: string, needs_holdings: boolean}} Offer */
/** @typedef {{id: string, name: string, description: string, problem: Problem}} Preset */

/**
 * @typedef {object} Choices
 * @property {Offer[]} objectives
 * @property {Preset[]} presets
 * @property {{name: string, unit: string, factor: number, min: number | null, median: number | null, max: number | null}[]} attributes
 * @property {Record<string, {value: string, count: number}[]>} labels
 * @property {Record<string, {name: string | null}>} assets
 */

/** @type {(objective: string) => string} "max:pe" and "min:pe" are both ":pe"; others are themselves. */
export const subjectOf = (objective) => objective.replace(/^(max|min):/, ":");

export class Market {
  /**
   * @param {DatasetSummary} dataset
   * @param {Choices} choices
   */
  constructor(dataset, choices) {
    this.dataset = dataset;
    this.choices = choices;
    this.period = PERIODS[dataset.frequency];
    this.hasHistory = dataset.start !== null;
    this.labels = new Map(Object.entries(choices.labels));
    this.names = new Map(Object.entries(choices.assets).map(([asset, { name }]) => [asset, name]));
  }

  /** One offer per subject: an attribute's direction is a choice of its own. */
  get offers() {
    const { objectives } = this.choices;
    return objectives.filter((offer) => offer === this.#offer(offer.id));
  }

  /** @param {string} objective */
  #offer(objective) {
    return this.choices.objectives.find(({ id }) => subjectOf(id) === subjectOf(objective));
  }

  /** @param {string} objective */
  labelOf(objective) {
    const label = this.#offer(objective)?.label.replace(/ \((higher|lower)\)$/, "");
    return label ?? inWords(subjectOf(objective).replace(":", ""));
  }

  /** @param {string} name */
  attribute(name) {
    return this.choices.attributes.find((attribute) => attribute.name === name);
  }

  /** @param {string} name What this attribute's values are multiplied by for people. */
  factorOf(name) {
    return this.attribute(name)?.factor ?? 1;
  }

  /** @param {string} name */
  attributeLabel(name) {
    return this.labelOf(`max:${name}`);
  }

  /**
   * The asset that a text names: by its id, or by its id or name in any case if only one fits.
   * @param {string} text
   */
  find(text) {
    if (this.names.has(text)) return text;
    const wanted = text.trim().toLowerCase();
    const byId = [...this.names.keys()].filter((asset) => asset.toLowerCase() === wanted);
    const found = byId.length
      ? byId
      : [...this.names].flatMap(([asset, name]) => (name?.toLowerCase() === wanted ? asset : []));
    return found.length === 1 ? found[0] : undefined;
  }
}
