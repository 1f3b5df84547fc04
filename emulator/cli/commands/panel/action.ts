/** `pie64 panel`. */
import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { EXIT_CODES } from "../../../run/exit.js";
import { explain, openFirmware, PACKAGE_ROOT, UsageError } from "../../../node/files.js";
import { printLines, tell } from "../../../node/output.js";
import { makeCatalogue } from "../../../node/panel/catalogue.js";
import { HOST, serve, type Site } from "../../../node/panel/server.js";
import { onStopSignal } from "../../../node/signals.js";
import { writeWhole } from "../../../node/writer.js";

export interface PanelFlags {
  readonly port?: string;
  readonly out?: string;
  readonly firmware?: string;
  readonly collector?: readonly string[];
}

/** A browser keeps its user's programs by port, so the same one is tried first each time. */
const USUAL_PORT = 6464;
const LAST_PORT = 65_535;
const BUILT = ["index.html", "icon.svg", "page.css", "page.js", "worker.js", "licences.txt"];
const CATALOGUE = "catalogue.json";

function makeSite({ firmware, collector }: PanelFlags): Site {
  const folder = join(PACKAGE_ROOT, "dist", "panel");
  if (!existsSync(folder)) throw new UsageError("the panel has not been built; run npm run build");
  const site = new Map(BUILT.map((name) => [name, readFileSync(join(folder, name))]));
  return site.set(CATALOGUE, Buffer.from(JSON.stringify(makeCatalogue(openFirmware(firmware), collector))));
}

/** An earlier copy of the panel is replaced, and nobody else's files are. */
function writeSite(site: Site, folder: string): void {
  if (folder === "") throw new UsageError("the name of the output folder is empty");
  try {
    mkdirSync(folder, { recursive: true });
    const clashes = readdirSync(folder).filter((name) => site.has(name));
    const isPanel =
      clashes.includes("index.html") && readFileSync(join(folder, "index.html")).includes('content="pie64"');
    if (clashes.length > 0 && !isPanel) throw new Error(`it has another ${clashes[0]}`);
    for (const [name, content] of site) writeWhole(join(folder, name), content);
  } catch (error) {
    if (error instanceof UsageError) throw error;
    const reason = (error as NodeJS.ErrnoException).code === "EEXIST" ? "it is a file" : explain(error);
    throw new UsageError(`cannot write the panel to ${folder}: ${reason}`);
  }
}

function portNumber(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= LAST_PORT) return Number(text);
  throw new UsageError(`--port must be a whole number from 0 to ${LAST_PORT}, not ${text}`);
}

async function listen(site: Site, port: number | undefined): Promise<Server> {
  try {
    return await serve(site, port ?? USUAL_PORT);
  } catch (error) {
    const taken = (error as NodeJS.ErrnoException).code === "EADDRINUSE";
    if (taken && port === undefined) return listen(site, 0);
    throw new UsageError(`cannot listen on port ${port ?? USUAL_PORT}: ${taken ? "it is in use" : explain(error)}`);
  }
}

export async function panelCommand(flags: PanelFlags): Promise<number> {
  const { port, out } = flags;
  const asked = port === undefined ? undefined : portNumber(port);
  const site = makeSite(flags);
  if (out !== undefined) {
    writeSite(site, out);
    tell([`wrote the panel to ${out}; any web server can serve that folder`]);
    return EXIT_CODES.finished;
  }
  const server = await listen(site, asked);
  const stopped = new Promise<void>((resolve) => onStopSignal(resolve));
  printLines([`http://${HOST}:${(server.address() as AddressInfo).port}/`]);
  tell(["Open that address in a browser. Ctrl-C stops the server."]);
  await stopped;
  server.close().closeAllConnections();
  return EXIT_CODES.finished;
}
