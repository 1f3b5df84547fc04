/** The folders of emulator/, from the bottom up. Each may import only those before it. */
const LAYERS = [
  "hardware",
  "language",
  "engine",
  "accelerator",
  "toolchain",
  "run",
  "switches",
  "observe",
  "debugger",
  "studies",
  "rivals",
  "panel",
  "node",
  "library",
  "cli",
  "checks",
  "build",
];
const PORTABLE = LAYERS.slice(0, LAYERS.indexOf("node"));
const TEST = "\\.(test|testkit)\\.ts$";

const within = (folders) => `^emulator/(${folders.join("|")})/`;
const rule = (name, from, to) => ({ name, severity: "error", from, to });

const layerRules = LAYERS.flatMap((folder, index) => {
  const allowed = folder === "language" ? [folder] : LAYERS.slice(0, index + 1);
  const outside = (folders) => ({ path: "^emulator/", pathNot: within(folders) });
  return [
    rule(`${folder}-imports-upwards`, { path: within([folder]), pathNot: TEST }, outside(allowed)),
    rule(`${folder}-test-imports-upwards`, { path: `${within([folder])}.*${TEST}` }, outside([...allowed, "checks"])),
  ];
});

export default {
  forbidden: [
    ...layerRules,
    rule("no-circles", {}, { circular: true }),
    rule("only-cli-imports-cli", { pathNot: within(["cli"]) }, { path: within(["cli"]) }),
    rule("runs-in-browsers-too", { path: within(PORTABLE), pathNot: TEST }, { dependencyTypes: ["core"] }),
    rule("product-imports-no-test", { pathNot: TEST }, { path: TEST }),
    rule("outside-every-layer", { path: "^emulator/", pathNot: within(LAYERS) }, {}),
    rule("unresolved", {}, { couldNotResolve: true }),
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "node", "default", "types"] },
  },
};
