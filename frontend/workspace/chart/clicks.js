/** Telling a click on the chart from the start of a turn. In 3-D, Plotly reports both alike. */

/** How far a pointer may slip during a click, in pixels. */
const SLIP = 5;

const nextFrame = () => new Promise(requestAnimationFrame);

/**
 * @param {HTMLElement} plot
 * @param {(x: number, y: number) => void} clicked Gets pixels from the plot's top left corner.
 */
export function onStillClick(plot, clicked) {
  plot.addEventListener("pointerdown", (down) => {
    if (down.button !== 0) return;
    const pressed = new AbortController();
    const { signal } = pressed;
    const slipped = (/** @type {PointerEvent} */ now) =>
      Math.hypot(now.clientX - down.clientX, now.clientY - down.clientY) > SLIP;

    async function released() {
      pressed.abort();
      const { left, top } = plot.getBoundingClientRect();
      // Plotly finds what is under the pointer only as it draws its next frame.
      await nextFrame().then(nextFrame);
      clicked(down.clientX - left, down.clientY - top);
    }

    addEventListener("pointermove", (move) => slipped(move) && pressed.abort(), { signal });
    addEventListener("pointercancel", () => pressed.abort(), { signal });
    addEventListener("pointerup", released, { signal });
  });
}
