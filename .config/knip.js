export default {
  // What is started by a path, and so is imported by nothing. The package's entries and scripts are found by knip.
  entry: [
    "bench/{back,panel}.js",
    "bench/speed/{case,repeats,whole}.js",
    "docs/examples/*.js",
    "emulator/build/copy-modules.ts",
    "emulator/cli/commands/*/command.ts",
    "emulator/node/helper-thread.ts",
    "emulator/node/sweep/worker.ts",
    "emulator/panel/page/main.tsx",
    "emulator/panel/worker/main.ts",
  ],
  ignore: ["emulator/checks/released/*/**"],
};
