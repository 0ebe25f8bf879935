const { configs } = require("@eslint/js");

const globals = (names) => Object.fromEntries(names.split(" ").map((name) => [name, "readonly"]));

module.exports = [
  configs.recommended,
  { languageOptions: { sourceType: "commonjs" } },
  { files: ["highlightjs/*"], languageOptions: { globals: globals("document hljs") } },
  { files: ["tests/*"], languageOptions: { globals: globals("__dirname console process") } },
  {
    files: ["tree-sitter-wcl/*"],
    languageOptions: { globals: globals("alias choice field grammar optional prec repeat repeat1 seq token") },
  },
];
