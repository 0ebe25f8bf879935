// mdBook highlights a page before it loads the scripts of `additional-js`, so the WCL blocks need a second pass.
for (const block of document.querySelectorAll("code.language-wcl")) {
  (hljs.highlightElement || hljs.highlightBlock)(/** @type {HTMLElement} */ (block));
}
