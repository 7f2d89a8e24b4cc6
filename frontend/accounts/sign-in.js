/** Signing in: on arrival, and again in the middle of work. */

import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { setTitle } from "../lib/router.js";
import { field, fold, notice } from "../lib/widgets.js";
import { form, formDialog, loadStyles, passwordInput, usernameInput } from "./parts.js";

/** @import { User } from "../lib/router.js" */

/** Where the server sends a sign-in link that it refuses. */
export const SIGN_IN_FAILED = "#/signin-failed";

function credentials() {
  const [username, password] = [usernameInput("username"), passwordInput("current-password")];
  /** @returns {Promise<User>} */
  const send = () =>
    api.post("/login", { username: username.value, password: password.value }).catch((error) => {
      password.select();
      throw error;
    });
  return { username, password, send, fields: [field("Username", username), field("Password", password)] };
}

function help() {
  return fold(
    "No password?",
    h("p", { class: "muted" }, "An admin can give you an account, or reset your password."),
    h(
      "p",
      { class: "muted" },
      "If you run this server, open the link that ",
      h("code", {}, "steerfolio serve"),
      " printed when it started, or set a password with ",
      h("code", {}, "steerfolio admin NAME"),
      ".",
    ),
  );
}

/**
 * Shows the sign-in page until someone has signed in. The address stays, so they arrive where they meant to.
 * @param {HTMLElement} root
 * @returns {Promise<User>}
 */
export async function signIn(root) {
  await loadStyles();
  setTitle("Sign in");
  const { username, send, fields } = credentials();
  const refusal =
    location.hash === SIGN_IN_FAILED && notice("error", "That sign-in link is wrong or has expired.");
  return new Promise((resolve) => {
    const button = h("button", { class: "button primary large" }, "Sign in");
    const entry = form({ class: "card stack", fields, button }, () => send().then(resolve));
    fill(
      root,
      h("div", { class: "page sign-in" }, h("h1", {}, "Sign in to Steerfolio"), refusal, entry, help()),
    );
    username.focus();
  });
}

/**
 * Asks for the password over the page, so that nothing typed there is lost.
 * @param {User} user
 * @returns {Promise<boolean>} Whether the same user is back. For anyone else, the page starts afresh.
 */
export async function signInAgain(user) {
  const { username, password, send, fields } = credentials();
  username.value = user.username;
  password.autofocus = true;
  const why = h("p", { class: "muted" }, "You have been signed out. Sign in to go on where you were.");
  let back = false;
  await formDialog("Sign in again", [why, ...fields, help()], "Sign in", async () => {
    back = (await send()).id === user.id;
    if (!back) location.replace("/");
  });
  return back;
}
