import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

const handedIn = "Nodes do no I/O: take the clock, random streams and links from NodeEnv.";

export default defineConfig(
  { ignores: ["dist", "runs", "coverage", ".cache", "src/protocol/generated"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["src/**/browser/**"], languageOptions: { globals: globals.browser } },
  { files: ["test/**/*.ts", "bench/**/*.ts"], extends: [tseslint.configs.recommended] },
  {
    files: ["src/**/*.ts"],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-confusing-void-expression": "off",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/switch-exhaustiveness-check": [
        "error",
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  {
    files: ["src/{kernel,protocol,nodes,schemes}/**/*.ts"],
    rules: {
      "no-restricted-globals": [
        "error",
        ...["Date", "performance", "process", "console", "fetch", "crypto"]
          .concat("setTimeout", "setInterval", "setImmediate", "queueMicrotask")
          .map((name) => ({ name, message: handedIn })),
      ],
      "no-restricted-properties": [
        "error",
        { object: "Math", property: "random", message: handedIn },
      ],
      "no-restricted-imports": [
        "error",
        {
          patterns: [
            {
              regex: "^(node:(?!crypto$|assert|buffer$)|prom-client|winston|sctp|dgram)",
              message: handedIn,
            },
          ],
        },
      ],
    },
  },
);
