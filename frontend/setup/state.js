/** The form's state: a draft that survives a reload, and the preset that it began from. */

import { remembered } from "../lib/memory.js";
import { draftOf } from "./draft.js";

/** @import { Draft } from "./draft.js" */
/** @import { Market, Preset, Problem } from "./market.js" */

/** @typedef {{id: string, name: string, solver: string, problem: Problem}} Origin The session being forked. */

/** @type {(one: unknown, other: unknown) => boolean} */
const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/** @type {(one: Draft, other: Draft) => (keyof Draft)[]} */
const differences = (one, other) =>
  /** @type {(keyof Draft)[]} */ (Object.keys(one)).filter((key) => !same(one[key], other[key]));

/** Fires "edit" on every change, and "redraw" when controls must come, go or take new values. */
export class Setup extends EventTarget {
  #memory;

  /**
   * @param {Market} market
   * @param {Origin | null} origin
   * @param {string} key Under which the browser keeps the draft.
   */
  constructor(market, origin, key) {
    super();
    this.market = market;
    this.origin = origin;
    this.#memory = remembered(key, {
      kept: /** @type {{draft: Draft, preset: string, name: string} | null} */ (null),
    });
    const { kept } = this.#memory;
    const { presets } = market.choices;
    const first = draftOf((origin ?? presets[0]).problem, market);
    const distance = (/** @type {Preset} */ preset) => {
      const keys = differences(first, draftOf(preset.problem, market));
      return keys.length + 2 * Number(keys.includes("objectives"));
    };
    const nearest = presets.reduce((best, preset) => (distance(preset) < distance(best) ? preset : best));
    /** @type {Draft} */
    this.draft = { ...first, ...kept?.draft };
    this.preset = presets.find(({ id }) => id === kept?.preset) ?? nearest;
    this.name = kept?.name ?? "";
  }

  /** Whether the draft departs from the session being forked, or else from its preset. */
  get changed() {
    return !same(this.draft, draftOf((this.origin ?? this.preset).problem, this.market));
  }

  /** Whether the draft departs from its preset. */
  get customised() {
    return !same(this.draft, draftOf(this.preset.problem, this.market));
  }

  edited() {
    this.#memory.kept = { draft: this.draft, preset: this.preset.id, name: this.name };
    this.dispatchEvent(new Event("edit"));
  }

  redraw() {
    this.dispatchEvent(new Event("redraw"));
    this.edited();
  }

  /**
   * Takes over only what the new preset sets differently from the old, so that the investor's own entries stay.
   * @param {Preset} preset
   */
  choose(preset) {
    const [from, to] = [this.preset, preset].map(({ problem }) => draftOf(problem, this.market));
    const own = this.draft.groups.filter((group) => !from.groups.some((given) => same(given, group)));
    const given = to.groups.filter((group) => !own.some(({ name }) => name === group.name));
    const taken = Object.fromEntries(differences(from, to).map((key) => [key, to[key]]));
    this.draft = { ...this.draft, ...taken, ...("groups" in taken && { groups: [...given, ...own] }) };
    this.preset = preset;
    this.redraw();
  }

  reset() {
    this.draft = draftOf((this.origin ?? this.preset).problem, this.market);
    this.redraw();
  }

  forget() {
    this.#memory.kept = null;
  }
}
