/** Names the controls that Swagger UI leaves without a label. */

const LABELS = {
  ".examples-select-element": "Example",
  ".copy-to-clipboard > button": "Copy",
  ".body-param__text": "Request body",
};

new MutationObserver(() => {
  for (const [selector, label] of Object.entries(LABELS)) {
    for (const control of document.querySelectorAll(selector)) control.ariaLabel = label;
  }
}).observe(document.documentElement, { childList: true, subtree: true });
