/** The admin's list of users: add one, change a role, reset a password, disable. */

import { quietButton } from "../forms/controls.js";
import { api, everyItem } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { moment } from "../lib/format.js";
import { setTitle } from "../lib/router.js";
import { act, confirmed, field, notice } from "../lib/widgets.js";
import { formDialog, loadStyles, newPassword, ROLES, usernameInput } from "./parts.js";

/** @import { User } from "../lib/router.js" */
/** @import { Account } from "./parts.js" */

const MOST_SHOWN = 100;

/**
 * @param {HTMLElement} root
 * @param {import("../lib/router.js").Visit} visit
 */
export async function show(root, { user, signal }) {
  /** @type {[Account[], void]} */
  const [accounts] = await Promise.all([everyItem("/users", { signal }), loadStyles()]);
  setTitle("Users");
  const list = h("ul", { class: "entries users", "aria-label": "Users" });
  const count = h("p", { class: "hint", role: "status" });
  const search = h("input", { type: "search", placeholder: "Find a user", "aria-label": "Find a user" });

  function draw() {
    const wanted = search.value.trim().toLowerCase();
    const found = accounts.filter(({ username }) => username.toLowerCase().includes(wanted));
    const shown = found.slice(0, MOST_SHOWN);
    fill(list, ...shown.map((account) => line(account, user)));
    const all = accounts.length === 1 ? "1 user" : `${accounts.length} users`;
    fill(count, shown.length < accounts.length ? `${shown.length} of ${all}` : all);
  }

  const add = h("button", { class: "button primary", type: "button" }, "Add a user");
  add.onclick = () =>
    addUser((account) => {
      accounts.unshift(account);
      search.value = "";
      draw();
    });
  search.oninput = draw;
  draw();
  const lede = "Sessions are private until shared, even from admins.";
  const heading = h("div", { class: "stack tight" }, h("h1", {}, "Users"), h("p", { class: "lede" }, lede));
  const card = h(
    "section",
    { class: "card stack tight" },
    h("div", { class: "row spread" }, search, count),
    list,
  );
  fill(root, h("div", { class: "page" }, h("div", { class: "row spread" }, heading, add), card));
}

/** @param {User["role"]} chosen */
function roleField(chosen) {
  const options = Object.entries(ROLES).map(([value, { name }]) =>
    h("option", { value, selected: value === chosen }, name),
  );
  const [input, hint] = [h("select", {}, options), h("span", {}, ROLES[chosen].may)];
  input.onchange = () => fill(hint, Object.values(ROLES)[input.selectedIndex].may);
  return { input, element: field("Role", input, hint) };
}

/** @param {(account: Account) => void} added */
function addUser(added) {
  const [name, role, password] = [usernameInput("off"), roleField("investor"), newPassword("Password")];
  return formDialog(
    "Add a user",
    [field("Username", name), role.element, ...password.fields],
    "Add",
    async () => {
      added(
        await api.post("/users", {
          username: name.value,
          role: role.input.value,
          password: password.input.value,
        }),
      );
    },
  );
}

/**
 * The elements stay when the account changes, so that the keyboard's focus does.
 * @param {Account} account
 * @param {User} admin
 */
function line(account, admin) {
  const { id, username } = account;
  const [about, outlet] = [h("div"), h("div", { class: "outlet", "aria-live": "polite" })];

  /** @type {(changes: Partial<Account> & {password?: string}) => Promise<void>} */
  async function change(changes) {
    Object.assign(account, await api.patch(`/users/${id}`, changes));
    // The menu and the cookie were those of the account as it was.
    if (id === admin.id) location.replace("/");
    fill(outlet, changes.password && notice("success", `The password is reset. Pass it on to ${username}.`));
    draw();
  }

  const role = quietButton("Change role", `Change role of ${username}`, () => {
    const { input, element } = roleField(account.role);
    const chosen = () => ({ role: /** @type {User["role"]} */ (input.value) });
    formDialog(`Role of ${username}`, element, "Save", () => change(chosen()));
  });
  const reset = quietButton("Reset password", `Reset password of ${username}`, () => {
    const { input, fields } = newPassword();
    const effect = h("p", { class: "muted" }, "This signs them out everywhere and revokes their tokens.");
    formDialog(`Reset the password of ${username}`, [effect, ...fields], "Reset", () =>
      change({ password: input.value }),
    );
  });
  const toggle = quietButton("", "", async () => {
    const effect = "They are signed out and their tokens are revoked. Their sessions are kept.";
    if (account.disabled || (await confirmed(`Disable ${username}?`, effect, "Disable")))
      await act(toggle, outlet, () => change({ disabled: !account.disabled }));
  });

  function draw() {
    const verb = account.disabled ? "Enable" : "Disable";
    fill(toggle, verb).ariaLabel = `${verb} ${username}`;
    fill(about, description(account, admin));
  }

  draw();
  const log = h(
    "a",
    { class: "button quiet small", href: `#/audit?user=${id}`, "aria-label": `Activity of ${username}` },
    "Activity",
  );
  return h("li", {}, about, h("div", { class: "row actions" }, log, role, reset, toggle), outlet);
}

/**
 * @param {Account} account
 * @param {User} admin
 */
function description({ id, username, role, disabled, has_password, signed_in_at }, admin) {
  const facts = [
    id === admin.id && "You",
    signed_in_at ? `Last signed in ${moment(signed_in_at)}` : "Never signed in",
    !has_password && "No password",
  ];
  const title = h(
    "div",
    { class: "row" },
    h("b", {}, username),
    h("span", { class: "badge" }, ROLES[role].name),
    disabled && h("span", { class: "badge warning" }, "Disabled"),
  );
  return [title, h("p", { class: "hint" }, facts.filter(Boolean).join(" · "))];
}
