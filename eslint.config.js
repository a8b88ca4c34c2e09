import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    files: ["eslint.config.js", "**/testdata/**/*.js"],
    languageOptions: { globals: globals.node },
  },
  {
    files: ["kernel/server/internal/page/testdata/*.js"],
    languageOptions: { globals: globals.browser },
  },
  {
    files: ["kernel/server/internal/page/assets/**/*.js"],
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      "no-var": "error",
      "prefer-const": "error",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Only rich.js inserts HTML, and only what the server has sanitised.",
        })),
      ],
    },
  },
];
