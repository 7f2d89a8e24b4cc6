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
