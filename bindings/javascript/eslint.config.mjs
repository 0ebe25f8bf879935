import js from "@eslint/js";
import typescript from "typescript-eslint";

const globals = (names) => Object.fromEntries(names.split(" ").map((name) => [name, "readonly"]));

export default [
  js.configs.recommended,
  ...typescript.configs.recommended,
  {
    files: ["**/*.mjs"],
    languageOptions: {
      globals: globals(
        "AbortController AbortSignal structuredClone Buffer console performance process Response URL WebAssembly",
      ),
    },
  },
];
