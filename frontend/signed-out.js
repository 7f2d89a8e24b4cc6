/** What a visitor sees before signing in. */

import { fill, h } from "./lib/dom.js";
import { setTitle } from "./lib/router.js";
import { notice } from "./lib/widgets.js";

/** Where the server sends a sign-in link that it refuses. */
export const SIGN_IN_FAILED = "#/signin-failed";

/** @param {HTMLElement} root */
export function showSignedOut(root) {
  setTitle("Sign in");
  const how = h(
    "div",
    { class: "card stack" },
    h("p", {}, "Open the sign-in link that ", h("code", {}, "steerfolio serve"), " printed when it started."),
    h(
      "p",
      { class: "muted" },
      "If the link no longer works, restart the server for a new one. Your sessions are kept.",
    ),
  );
  const refusal =
    location.hash === SIGN_IN_FAILED && notice("error", "That sign-in link is wrong or has expired.");
  fill(root, h("div", { class: "page narrow" }, h("h1", {}, "Sign in to Steerfolio"), refusal, how));
}
