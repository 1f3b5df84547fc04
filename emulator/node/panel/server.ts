/** Serves a fixed set of files from memory, to this computer alone. No request can name a file on the disk. */
import { once } from "node:events";
import { createServer, type Server } from "node:http";
import { extname } from "node:path";

export const HOST = "127.0.0.1";

/** Contents by file name. */
export type Site = ReadonlyMap<string, Buffer>;

const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html",
  ".css": "text/css",
  ".js": "text/javascript",
  ".json": "application/json",
  ".svg": "image/svg+xml",
};

/** Rejects if the port cannot be had. */
export async function serve(site: Site, port: number): Promise<Server> {
  const server = createServer(({ method, url = "" }, response) => {
    const send = (status: number, body: Buffer | string, name = ""): void => {
      response.writeHead(status, {
        "Content-Type": `${TYPES[extname(name)] ?? "text/plain"}; charset=utf-8`,
        "Content-Length": Buffer.byteLength(body),
        "Cache-Control": "no-cache",
        "X-Content-Type-Options": "nosniff",
        // With these two a browser lets the threads of a run share memory.
        "Cross-Origin-Opener-Policy": "same-origin",
        "Cross-Origin-Embedder-Policy": "require-corp",
        Allow: "GET, HEAD",
      });
      response.end(body);
    };
    const name = url.replace(/^\/|\?.*/gs, "") || "index.html";
    const file = site.get(name);
    if (method !== "GET" && method !== "HEAD") send(405, "The panel's files can only be read.\n");
    else if (file) send(200, file, name);
    else send(404, "The panel has no such file.\n");
  });
  await once(server.listen(port, HOST), "listening");
  return server;
}
