/** Long enough for any browser to have started on the file. */
const KEPT_MS = 60_000;

export function download(name: string, content: string | Uint8Array): void {
  const href = URL.createObjectURL(new Blob([content as BlobPart], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
}

/** Without its folders, which a snapshot from the terminal may have. */
export function baseName(path: string): string {
  return path.replace(/.*[\\/]/, "");
}
