/** Choices that are not part of a session, such as unsent marks and the camera, kept across a reload. */

/**
 * @template {object} Choices
 * @param {string} key
 * @param {Choices} defaults
 * @returns {Choices} An object that saves itself whenever a property is set.
 */
export function remembered(key, defaults) {
  return new Proxy(
    { ...defaults, ...quietly(() => JSON.parse(sessionStorage.getItem(key) ?? "{}")) },
    {
      set(choices, name, value) {
        choices[name] = value;
        quietly(() => sessionStorage.setItem(key, JSON.stringify(choices)));
        return true;
      },
    },
  );
}

/**
 * Holdings are among the choices, so none may pass to the next person who signs in on this tab.
 * @param {string} userId Empty when nobody is signed in.
 */
export function rememberOnlyFor(userId) {
  quietly(() => {
    if (sessionStorage.getItem("user") !== userId) sessionStorage.clear();
    sessionStorage.setItem("user", userId);
  });
}

/**
 * A browser may forbid storage or have it full. The page works without.
 * @param {() => any} useStorage
 */
function quietly(useStorage) {
  try {
    return useStorage();
  } catch {
    return undefined;
  }
}
