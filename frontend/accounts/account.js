/** One's own account: the password, and tokens for scripts. */

import { quietButton } from "../forms/controls.js";
import { api, everyItem } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { moment } from "../lib/format.js";
import { setTitle } from "../lib/router.js";
import { act, confirmed, field, notice } from "../lib/widgets.js";
import { form, loadStyles, newPassword, passwordInput, ROLES } from "./parts.js";

/** @import { Account } from "./parts.js" */

/** @typedef {{id: string, name: string, created_at: string}} Token */

/**
 * @param {HTMLElement} root
 * @param {import("../lib/router.js").Visit} visit
 */
export async function show(root, { signal }) {
  /** @type {[Account, HTMLElement, void]} */
  const [account, tokens] = await Promise.all([api.get("/me", { signal }), tokensCard(signal), loadStyles()]);
  setTitle("Your account");
  const { name, may } = ROLES[account.role];
  const heading = h(
    "div",
    { class: "stack tight" },
    h("h1", {}, "Your account"),
    h(
      "p",
      { class: "lede" },
      h("b", {}, account.username),
      " ",
      h("span", { class: "badge" }, name),
      " ",
      may,
    ),
  );
  const cards = h("div", { class: "account-cards" }, passwordCard(account), tokens);
  fill(root, h("div", { class: "page" }, heading, cards));
}

/** @param {Account} account */
function passwordCard(account) {
  const [current, next] = [passwordInput("current-password"), newPassword()];
  const currentField = field("Current password", current);
  const about = h("p", { class: "muted" });
  const button = h("button", { class: "button primary" });
  /** @param {boolean} has */
  function draw(has) {
    currentField.hidden = current.disabled = !has;
    fill(button, has ? "Change password" : "Set password");
    fill(
      about,
      has ? "Changing it signs out your other browsers." : "Set one, and you can sign in without the link.",
    );
  }
  draw(account.has_password);
  // Password managers look for the name that the password belongs to.
  const owner = h("input", { autocomplete: "username", value: account.username, hidden: true });
  const change = form({ fields: [owner, currentField, ...next.fields], button }, async (element, outlet) => {
    await api.put("/me/password", { current_password: current.value, password: next.input.value });
    element.reset();
    draw(true);
    fill(outlet, notice("success", "Your password is saved."));
  });
  return h("section", { class: "card stack" }, h("div", {}, h("h2", {}, "Password"), about), change);
}

/** @param {AbortSignal} signal */
async function tokensCard(signal) {
  const [list, shown] = [h("div"), h("div", { class: "outlet" })];
  const name = h("input", { required: true, maxlength: 200, placeholder: "Such as “Notebook”" });

  async function refresh() {
    /** @type {Token[]} */
    const tokens = await everyItem("/tokens", { signal });
    const none = h("p", { class: "muted" }, "You have no tokens.");
    fill(list, tokens.length > 0 ? h("ul", { class: "entries" }, tokens.map(line)) : none);
  }

  /** @param {Token} token */
  function line(token) {
    const revoke = quietButton("Revoke", `Revoke ${token.name}`, async (button) => {
      if (!(await confirmed(`Revoke “${token.name}”?`, "Scripts that use it will stop at once.", "Revoke")))
        return;
      await act(button, shown, () => api.delete(`/tokens/${token.id}`).then(refresh));
      name.focus();
    });
    const made = h("p", { class: "hint" }, `Made ${moment(token.created_at)}`);
    return h("li", {}, h("div", {}, h("b", {}, token.name), made), revoke);
  }

  const button = h("button", { class: "button" }, "Make a token");
  const make = form(
    { class: "inline", fields: field("Name of a new token", name), button },
    async (element) => {
      const { token } = await api.post("/tokens", { name: name.value });
      element.reset();
      reveal(shown, token);
      await refresh();
    },
  );
  await refresh();
  const about = h(
    "p",
    { class: "muted" },
    "A script that holds one can do all that you can through the ",
    h("a", { href: "/docs" }, "REST API"),
    ".",
  );
  return h("section", { class: "card stack" }, h("div", {}, h("h2", {}, "Tokens"), about), make, shown, list);
}

/**
 * @param {HTMLElement} outlet
 * @param {string} token
 */
function reveal(outlet, token) {
  const text = h("input", { class: "secret", readonly: true, value: token, "aria-label": "Your new token" });
  const copy = h("button", { class: "button", type: "button" }, "Copy");
  // Without TLS a browser has no clipboard for pages, and the selected text must do.
  copy.hidden = !navigator.clipboard;
  copy.onclick = () =>
    navigator.clipboard.writeText(token).then(
      () => fill(copy, "Copied"),
      () => text.select(),
    );
  const warning = h("p", {}, h("b", {}, "Copy it now."), " It will not be shown again.");
  fill(
    outlet,
    notice("info", h("div", { class: "stack tight" }, warning, h("div", { class: "row" }, text, copy))),
  );
  text.focus();
  text.select();
}
