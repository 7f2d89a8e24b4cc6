/** The curves that drags follow. Each is fetched once, so that a preview needs no request. */

import { api } from "../../lib/api.js";
import { placeQuery } from "../../session/places.js";

/** @import { Values } from "../../session/types.js" */
/** @import { Workspace } from "../state.js" */

/** @typedef {{levels: number[], values: Record<string, number[]>, approximate: boolean}} Path */

export class Paths {
  /** @type {Map<string, Path | Error | null>} Null while it is on its way. */
  #known = new Map();

  /**
   * @param {Workspace} workspace
   * @param {() => void} arrived
   */
  constructor(workspace, arrived) {
    this.workspace = workspace;
    this.arrived = arrived;
  }

  /**
   * The path from the current portfolio if it is here. If it is not, it is sent for.
   * @param {string} objective
   * @param {string[]} locked
   */
  get(objective, locked) {
    const { session, place, signal } = this.workspace;
    const query = new URLSearchParams([["objective", objective], ...locked.map((id) => ["locked", id])]);
    const address = `/sessions/${session.id}/drag-path?${placeQuery(place)}&${query}`;
    if (!this.#known.has(address)) {
      this.#known.set(address, null);
      api
        .get(address, { signal })
        .catch((error) => error)
        .then((path) => {
          this.#known.set(address, path);
          this.arrived();
        });
    }
    return this.#known.get(address) ?? null;
  }

  /** Lets those that failed be sent for again. */
  forgetFailures() {
    for (const [address, path] of this.#known) if (path instanceof Error) this.#known.delete(address);
  }
}

/**
 * Every objective's value at a level of the dragged one, or at the nearer end of the path.
 * @param {Path} path
 * @param {number} level
 * @returns {Values}
 */
export function along({ levels, values }, level) {
  const low = Math.max(
    levels.findLastIndex((knot) => knot <= level),
    0,
  );
  const high = Math.min(low + 1, levels.length - 1);
  const share = high === low ? 0 : Math.max((level - levels[low]) / (levels[high] - levels[low]), 0);
  return Object.fromEntries(
    Object.entries(values).map(([id, knots]) => [id, knots[low] + share * (knots[high] - knots[low])]),
  );
}
