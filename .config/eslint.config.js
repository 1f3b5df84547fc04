import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

const TESTS = ["**/*.test.ts", "**/*.testkit.ts"];

/** The folders of emulator/ that each folder may import. Only the front ends may import Node. */
const MAY_IMPORT = {
  hardware: [],
  language: [],
  toolchain: ["hardware", "language"],
  inspect: ["hardware", "language", "toolchain"],
  studies: ["hardware", "language", "toolchain", "inspect"],
};
const FOLDERS = [...Object.keys(MAY_IMPORT), "cli", "panel"];

const importRules = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const banned = FOLDERS.filter((other) => other !== folder && !allowed.includes(other));
  const patterns = [
    {
      regex: `^(\\.\\./)+(${banned.join("|")})/`,
      message: `${folder}/ may import: ${allowed.join(", ") || "nothing"}.`,
    },
    {
      regex: "^(node:|(fs|path|os|url|util|process|crypto|child_process)$)",
      message: `${folder}/ runs in browsers too.`,
    },
  ];
  return {
    files: [`emulator/${folder}/**/*.ts`],
    ignores: TESTS,
    rules: {
      "no-restricted-imports": ["error", { patterns }],
      "no-restricted-globals": ["error", "process", "Buffer", "require"],
    },
  };
});

export default defineConfig(
  { ignores: ["dist/"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ["**/*.ts"],
    ignores: TESTS,
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  importRules,
);
