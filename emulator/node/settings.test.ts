import { readFileSync } from "node:fs";
import { join } from "node:path";
import { format } from "prettier";
import { describe, expect, it } from "vitest";
import type { z } from "zod";
import { CONFIG_SCHEMA, makeConfig } from "../toolchain/config.js";
import { PATIENT, ROOT, scratchFile } from "../checks/kits/machine.testkit.js";
import { configOf, type MachineFlags } from "./settings.js";

function configFrom(json: string | Uint8Array, flags: Partial<MachineFlags> = {}) {
  return configOf({ files: [], config: scratchFile("config.json", json), ...flags });
}

describe("settings", () => {
  it("come from the file, then --set, then the named flags", () => {
    const config = configFrom('{ "ius": 2, "lms": 10, "gc.every": 7 }', {
      set: ["ius=3", "lms=9", "lms=0x20"],
      ius: "4",
    });
    expect(config).toMatchObject({ ius: 4, lms: 32, "gc.every": 7 });
  });

  it("may be nested in a file", () => {
    expect(configFrom('{ "sparc": { "clocks": { "load": 5 } }, "gc": {} }')["sparc.clocks.load"]).toBe(5);
  });

  it.each([
    ['{ "bogus": 1 }', /there is no setting bogus/],
    ['{ "gc.interval": 1 }', /no setting gc\.interval; the nearest are (gc\.\w+, ){3}and docs/],
    ['{ "pan": { "margni": 2 } }', /there is no setting pan\.margni; did you mean pan\.margin\?/],
    ['{ "latency": 2 }', /did you mean host\.latency\?/],
    ['{ "bogus": {} }', /there is no setting bogus/],
    ['{ "ius": {} }', /ius must be a whole number/],
    ['{ "ius": "4" }', /ius must be a whole number from 1 to 64, not "4"/],
    ['{ "page.words": 100 }', /page\.words must be a power of two/],
    ['{\n  "ius": NaN\n}', /config\.json:2:10: this is not JSON: unexpected "N"/],
    ["", /config\.json:1:1: this is not JSON: it ends too soon/],
    ["[]", /must hold a JSON object/],
    ['{\n  "ius": 2,\n}', /config\.json:3:1: this is not JSON/],
  ])("in the file %j are refused with the reason", (json, reason) => {
    expect(() => configFrom(json)).toThrow(reason);
  });

  it.each([
    [{ set: ["ius"] }, /--set takes KEY=VALUE/],
    [{ ius: "65" }, /from 1 to 64, not 65/],
    [{ preset: "fast" }, /paper or unired2/],
    [{ set: ["network.stages=2"] }, /ports for 16 IUs, not 64/],
  ])("in the flags %j are refused with the reason", (flags, reason) => {
    expect(() => configOf({ files: [], ...flags })).toThrow(reason);
  });
});

describe("a file", () => {
  it.each(["utf8", "utf16le"] as const)("may be %s with a byte-order mark and Windows line ends", (encoding) => {
    expect(configFrom(Buffer.from('\ufeff{\r\n"ius": 2\r\n}\r\n', encoding)).ius).toBe(2);
  });
});

describe("docs/reference/configuration.md", PATIENT, () => {
  const HEADING = "## All settings\n";

  /** The schema's own words for what a setting may be. */
  function rangeOf(schema: z.ZodType): string {
    return schema.safeParse(null).error!.issues[0].message.replace(/^must be (a whole number from |a )?/, "");
  }

  it("lists every setting of the schema; `vitest -u` rewrites the table", async () => {
    const path = join(ROOT, "docs/reference/configuration.md");
    const defaults: Record<string, unknown> = makeConfig();
    const rows = Object.entries(CONFIG_SCHEMA.shape).map(
      ([key, schema]) => `| \`${key}\` | ${defaults[key] ?? ""} | ${rangeOf(schema)} | ${schema.description} |`,
    );
    const [introduction] = readFileSync(path, "utf8").split(HEADING);
    const page = [introduction + HEADING, "| Key | Default | Values | Meaning |\n|-|-|-|-|", ...rows].join("\n");
    await expect(await format(page, { parser: "markdown" })).toMatchFileSnapshot(path);
  });
});
