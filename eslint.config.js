import js from "@eslint/js";
import globals from "globals";

export default [
  {
    files: ["kernel/server/internal/page/assets/**/*.js"],
    languageOptions: { globals: globals.browser },
    rules: {
      ...js.configs.recommended.rules,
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
