/** What the pages about accounts share. */

import { fill, h, load } from "../lib/dom.js";
import { act, field } from "../lib/widgets.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { User } from "../lib/router.js" */

/** @typedef {User & {disabled: boolean, has_password: boolean, signed_in_at: string | null}} Account */

/** @type {Record<User["role"], {name: string, may: string}>} */
export const ROLES = {
  investor: { name: "Investor", may: "Can steer sessions, share them, and read shared ones." },
  analyst: { name: "Analyst", may: "Can do what an investor can, and run studies." },
  admin: { name: "Admin", may: "Can do what an analyst can, and manage datasets and users." },
};

export const loadStyles = () => load("/static/accounts/accounts.css");

/** @type {(autocomplete: "username" | "off") => HTMLInputElement} */
export const usernameInput = (autocomplete) =>
  h("input", { required: true, autocomplete, autocapitalize: "none", spellcheck: "false", maxlength: 100 });

/** @type {(autocomplete: "current-password" | "new-password") => HTMLInputElement} */
export const passwordInput = (autocomplete) => h("input", { type: "password", required: true, autocomplete });

/** Two fields for a new password. The browser holds the form back until they agree. */
export function newPassword(label = "New password") {
  const [input, again] = [passwordInput("new-password"), passwordInput("new-password")];
  const compare = () =>
    again.setCustomValidity(again.value === input.value ? "" : "The two passwords differ.");
  input.minLength = 10;
  input.oninput = again.oninput = compare;
  const hint = "At least 10 characters. A few unrelated words do well.";
  return { input, fields: [field(label, input, hint), field("The same again", again)] };
}

/**
 * A form that keeps what was typed when it is refused, and says why in `outlet`.
 * @param {{class?: string, fields: Child, button: HTMLElement, before?: Child}} parts `before` precedes the button.
 * @param {(form: HTMLFormElement, outlet: HTMLElement) => Promise<unknown>} submit
 */
export function form({ class: look = "stack", fields, button, before }, submit) {
  const outlet = h("div", { class: "outlet", "aria-live": "polite" });
  const element = h("form", { class: look }, fields, h("div", { class: "row" }, before, button), outlet);
  element.onsubmit = (event) => {
    event.preventDefault();
    act(button, outlet, () => submit(element, outlet));
  };
  return element;
}

/**
 * Shows a dialog until it is closed, or the address changes.
 * @param {string} title
 * @param {(close: () => void) => Child} content
 * @returns {Promise<void>}
 */
export function showDialog(title, content) {
  const dialog = h("dialog", { "aria-label": title });
  const close = () => dialog.close();
  document.body.append(fill(dialog, h("div", { class: "stack" }, h("h2", {}, title), content(close))));
  addEventListener("hashchange", close);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      removeEventListener("hashchange", close);
      dialog.remove();
      resolve();
    };
  });
}

/**
 * A form in a dialog, which closes once `submit` has succeeded.
 * @param {string} title
 * @param {Child} fields
 * @param {string} verb
 * @param {() => Promise<unknown>} submit
 */
export function formDialog(title, fields, verb, submit) {
  return showDialog(title, (close) => {
    const before = h("button", { class: "button", type: "button", onclick: close }, "Cancel");
    const button = h("button", { class: "button primary" }, verb);
    return form({ fields, before, button }, () => submit().then(close));
  });
}
