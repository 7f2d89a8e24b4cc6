/** Hash routes. A page is a module that exports `show`, and is fetched when first visited. */

import { ApiError, UNREACHABLE } from "./api.js";
import { fill, h } from "./dom.js";
import { errorNotice, withProgress } from "./widgets.js";

/** @typedef {{id: string, username: string, role: "investor" | "analyst" | "admin"}} User */

/**
 * @typedef {object} Visit
 * @property {string[]} params What the route's pattern captured.
 * @property {URLSearchParams} query
 * @property {User} user
 * @property {AbortSignal} signal Aborts when the page is left.
 */

/**
 * `show` fills `root`, which is already in the document. If it returns a function, that is called when only
 * the query changes; otherwise the page is shown anew.
 * @typedef {{show: (root: HTMLElement, visit: Visit) => Promise<unknown>}} Page
 */

/** @typedef {[pattern: RegExp, page: () => Promise<Page>]} Route */

const FAILURES = new Map([
  [403, "Not for your role"],
  [404, "Not found"],
]);

const NO_PAGE = "There is no page at this address. Check the link.";
const GONE =
  "There is nothing here for you. The link may be cut short, or what it led to was deleted or is not shared with you.";

/** @param {string} hash */
export function go(hash) {
  location.hash = hash;
}

/** @param {string} title */
export function setTitle(title) {
  document.title = `${title} · Steerfolio`;
}

/**
 * Shows the page for the address, now and whenever it changes.
 * @param {HTMLElement} main
 * @param {Route[]} routes
 * @param {User} user
 */
export function startRouter(main, routes, user) {
  /** @type {{path: string, leaving: AbortController, update?: unknown} | undefined} */
  let shown;

  async function follow() {
    const [path, search] = (location.hash.slice(1) || "/").split("?");
    const query = new URLSearchParams(search);
    if (shown?.path === path && typeof shown.update === "function") {
      shown.update(query);
      return;
    }
    const arriving = shown === undefined;
    shown?.leaving.abort();
    /** @type {NonNullable<typeof shown>} */
    const visit = { path, leaving: new AbortController() };
    shown = visit;
    const root = h("div", { class: "view" });
    fill(main, root);
    scrollTo(0, 0);
    if (!arriving) main.focus({ preventScroll: true });
    visit.update = await withProgress(
      open(root, routes, path, { query, user, signal: visit.leaving.signal }),
    );
  }

  addEventListener("hashchange", follow);
  follow();
}

/**
 * @param {HTMLElement} root
 * @param {Route[]} routes
 * @param {string} path
 * @param {Omit<Visit, "params">} visit
 */
async function open(root, routes, path, visit) {
  try {
    for (const [pattern, page] of routes) {
      const match = pattern.exec(path);
      if (match)
        return await (await page().catch(unfetched)).show(root, { ...visit, params: match.slice(1) });
    }
    throw new ApiError(404, { detail: NO_PAGE });
  } catch (error) {
    if (visit.signal.aborted) return undefined;
    if (!(error instanceof ApiError)) reportError(error);
    return showFailure(root, error);
  }
}

/**
 * A module that cannot be fetched is a TypeError, whose words are for programmers.
 * @param {unknown} error
 * @returns {never}
 */
function unfetched(error) {
  throw error instanceof TypeError ? new ApiError(0, { code: "offline", detail: UNREACHABLE }) : error;
}

/**
 * @param {HTMLElement} root
 * @param {unknown} error
 */
export function showFailure(root, error) {
  const lasting = error instanceof ApiError && FAILURES.get(error.status);
  const title = lasting || "This page could not be shown";
  setTitle(title);
  const way = lasting
    ? h("a", { class: "button primary", href: "#/" }, "Go to the start")
    : h("button", { class: "button primary", type: "button", onclick: () => location.reload() }, "Try again");
  fill(
    root,
    h(
      "div",
      { class: "page narrow" },
      h("h1", {}, title),
      errorNotice(error instanceof ApiError && error.code === "not_found" ? GONE : error),
      h("div", { class: "row" }, way),
    ),
  );
}
