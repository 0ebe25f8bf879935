// What a page that has loaded highlight.js offers to a script.
declare var hljs: import("highlight.js").HLJSApi;
