import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

const TESTS = ["**/*.test.ts", "**/*.testkit.ts"];

export default defineConfig(
  { ignores: [".cache/", "dist/"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ["**/*.ts"],
    ignores: TESTS,
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  {
    // What these may import is in dependency-cruiser.js.
    files: ["emulator/**/*.ts"],
    ignores: [...TESTS, "emulator/{node,library,cli,checks,build}/**"],
    rules: { "no-restricted-globals": ["error", "process", "Buffer", "require"] },
  },
);
