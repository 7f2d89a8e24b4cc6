/** The card in which the investor says what they want: by marks, or in one of the other ways. */

import { fill, h } from "../../lib/dom.js";
import { remembered } from "../../lib/memory.js";
import { segments } from "../../lib/widgets.js";
import { aimWay } from "./aim.js";
import { beatWay } from "./beat.js";
import { concedeWay } from "./concede.js";
import { dragWay } from "./drag.js";
import { marksWay } from "./marks.js";

/** @import { Workspace } from "../state.js" */

const WAYS = { Marks: marksWay, Drag: dragWay, Aim: aimWay, Beat: beatWay, Concede: concedeWay };

/** @typedef {keyof typeof WAYS} Way */

/** @param {Workspace} workspace */
export function waysPanel(workspace) {
  const choices = remembered(`way:${workspace.session.id}`, { way: /** @type {Way} */ ("Marks") });
  const body = h("div", { class: "way-body" });
  /** @type {Partial<Record<Way, HTMLElement>>} Each is built when first chosen, and keeps what was typed. */
  const built = {};

  /** @param {Way} way */
  function choose(way) {
    choices.way = way;
    workspace.steerBy(way);
    built[way] ??= WAYS[way](workspace, (sketch) => workspace.draw(way, sketch));
    fill(body, built[way]);
  }

  choose(choices.way);
  const names = Object.keys(WAYS).map((way) => /** @type {[Way, string]} */ ([way, way]));
  return h("section", { class: "card wish" }, segments("Way to steer", names, choices.way, choose), body);
}
