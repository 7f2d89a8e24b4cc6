/** Where the candidates' letters go, as their dots often lie close. */

/** @import { Pixel } from "./shapes.js" */

/** In pixels: the length of a stalk, and the room that a letter wants round its centre. */
const STALK = 36;
const ROOM = 30;

/** @type {Pixel[]} The ways that a stalk can point, the upward ones first. */
const OFFSETS = [150, 90, 30, 120, 60, 180, 0, 210, 330, 240, 300, 270].map((degrees) => {
  const angle = (degrees * Math.PI) / 180;
  return [STALK * Math.cos(angle), -STALK * Math.sin(angle)];
});

/**
 * For each dot, the offset of its letter: the first that is clear of all else, or the least crowded.
 * @param {Pixel[]} dots
 * @param {Pixel[]} others What the letters should not cover, besides the dots and each other.
 */
export function fanOut(dots, others) {
  const taken = [...dots, ...others];
  return dots.map(([x, y]) => {
    const crowding = OFFSETS.map(([across, down]) =>
      taken.reduce(
        (sum, at) => sum + Math.max(ROOM - Math.hypot(x + across - at[0], y + down - at[1]), 0) ** 2,
        0,
      ),
    );
    const offset = OFFSETS[Math.max(crowding.indexOf(Math.min(...crowding)), 0)];
    taken.push([x + offset[0], y + offset[1]]);
    return offset;
  });
}
