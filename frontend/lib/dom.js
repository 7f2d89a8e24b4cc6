/** Building elements. Strings become text nodes, so names from files and users can never become markup. */

/** @typedef {Node | string | number | false | null | undefined} Leaf */
/** @typedef {Leaf | readonly (Leaf | readonly Leaf[])[]} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

/**
 * An HTML element. `onclick` and the like add listeners; false, null and undefined leave an attribute out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  return fill(assign(document.createElement(tag), attributes), ...children);
}

/**
 * An SVG element, in the manner of `h`.
 * @param {keyof SVGElementTagNameMap} tag
 * @param {Attributes} [attributes]
 * @param {Child[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return fill(assign(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes), ...children);
}

/**
 * @template {HTMLElement | SVGElement} Target
 * @param {Target} element
 * @param {Attributes} attributes
 */
export function assign(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value == null || (value === false && !name.startsWith("aria-"))) element.removeAttribute(name);
    else if (name === "style") element.style.cssText = String(value);
    else element.setAttribute(name, value === true && !name.startsWith("aria-") ? "" : String(value));
  }
  return element;
}

/**
 * Replaces the children of an element.
 * @template {Element} Target
 * @param {Target} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  const leaves = children.flat(2).filter((child) => child != null && child !== false);
  element.replaceChildren(...leaves.map((leaf) => (leaf instanceof Node ? leaf : String(leaf))));
  return element;
}

let lastId = 0;

export function uniqueId() {
  lastId += 1;
  return `id-${lastId}`;
}

/** @type {Map<string, Promise<void>>} */
const loads = new Map();

/**
 * Adds a script or style sheet to the page once. After a failure the next call tries again.
 * @param {string} url
 */
export function load(url) {
  const loading =
    loads.get(url) ??
    new Promise((resolve, reject) => {
      const element = url.endsWith(".css")
        ? h("link", { rel: "stylesheet", href: url })
        : h("script", { src: url });
      element.onload = () => resolve();
      element.onerror = () => {
        loads.delete(url);
        element.remove();
        reject(new Error("Part of the page did not load. Check your connection and reload."));
      };
      document.head.append(element);
    });
  loads.set(url, loading);
  return loading;
}

/**
 * Replaces a group of radio buttons. If the keyboard was among them, it goes to the one now checked.
 * @param {Element} element
 * @param {Child[]} children
 */
export function refill(element, ...children) {
  const focused = element.contains(document.activeElement);
  const checked = fill(element, ...children).querySelector(":checked");
  if (focused && checked instanceof HTMLElement) checked.focus({ preventScroll: true });
}
