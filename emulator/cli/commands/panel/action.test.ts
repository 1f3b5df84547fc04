import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { type IncomingMessage, request } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import type { Catalogue } from "../../../panel/protocol.js";
import { pie64, startPie64 } from "../../../checks/kits/command.testkit.js";
import { editedFirmware, PATIENT, ROOT, scratchFolder } from "../../../checks/kits/machine.testkit.js";
import { serve } from "../../../node/panel/server.js";

/** Unlike `fetch`, this sends the path as it is written. */
async function ask(port: string, path: string, method = "GET") {
  const [response] = (await once(request({ host: "127.0.0.1", port, path, method }).end(), "response")) as [
    IncomingMessage,
  ];
  return { status: response.statusCode, type: response.headers["content-type"], body: await text(response) };
}

test("the server is bound to 127.0.0.1 alone", async () => {
  const server = await serve(new Map(), 0);
  expect((server.address() as AddressInfo).address).toBe("127.0.0.1");
  server.close();
});

test("panel prints its address, serves its own files and no others, and ends on Ctrl-C", PATIENT, async () => {
  const firmware = editedFirmware("nip/main.s", /^/, "\n");
  writeFileSync(join(firmware, "nip", "notes.s"), "private");
  const { child, ended } = startPie64("panel", "--port", "0", "--firmware", firmware);
  const [, port] = /^http:\/\/127\.0\.0\.1:(\d+)\/\n$/.exec(String((await once(child.stdout, "data"))[0]))!;
  expect(await ask(port, "/?x=1")).toMatchObject({ status: 200, type: "text/html; charset=utf-8" });
  expect(await ask(port, "/worker.js", "HEAD")).toEqual({
    status: 200,
    type: "text/javascript; charset=utf-8",
    body: "",
  });
  expect((await ask(port, "/", "POST")).status).toBe(405);
  for (const path of [
    "/package.json",
    "/../../package.json",
    "/..%2f..%2fpackage.json",
    "/../emulator/library/index.js",
    "/%",
    "//page.js",
  ])
    expect((await ask(port, path)).status, path).toBe(404);

  const catalogue = JSON.parse((await ask(port, "/catalogue.json")).body) as Catalogue;
  expect(catalogue.examples.slice(1).map(({ title }) => title)).toEqual(
    readdirSync(join(ROOT, "programs"))
      .filter((name) => /\.(fl|ghc|kl1)$/.test(name))
      .sort(),
  );
  expect(catalogue.firmware.map(({ name }) => name)).toContain("nip/main.s");
  expect(JSON.stringify(catalogue)).not.toContain("notes.s");
  expect(JSON.stringify(catalogue)).not.toContain(firmware);

  expect(await pie64("panel", "--port", port)).toMatchObject({
    exit: 2,
    err: `pie64: cannot listen on port ${port}: it is in use\n`,
  });
  child.kill("SIGINT");
  expect((await ended).exit).toBe(0);
});

test("a wrong port is refused", PATIENT, async () => {
  expect(await pie64("panel", "--port", "65536")).toMatchObject({
    exit: 2,
    err: expect.stringContaining("from 0 to 65535"),
  });
});

test("--out replaces an earlier panel, and never somebody else's page", PATIENT, async () => {
  const folder = join(scratchFolder(), "new", "site");
  expect((await pie64("panel", "--out", folder)).exit).toBe(0);
  expect(readFileSync(join(folder, "licences.txt"), "utf8")).toContain("@codemirror/view");
  expect((await pie64("panel", "--out", folder)).exit).toBe(0);
  writeFileSync(join(folder, "index.html"), "my course");
  expect(await pie64("panel", "--out", folder)).toMatchObject({
    exit: 2,
    err: expect.stringContaining("it has another"),
  });
  expect(readFileSync(join(folder, "index.html"), "utf8")).toBe("my course");
});
