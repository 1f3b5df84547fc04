/** The outside of a snapshot file: a header that is the same in every format, and a compressed body. */
import { sha256 } from "@noble/hashes/sha2.js";
import { unzlibSync, zlibSync } from "fflate";

/** A snapshot that cannot be opened. The message completes "cannot resume FILE: ". */
export class SnapshotError extends Error {
  static {
    this.prototype.name = "SnapshotError";
  }
}

/** @public Tests load it from the build. */
export const SNAPSHOT_FORMAT = 1;

/** As in PNG, the first byte and the line ends show up a transfer in text mode. */
const SIGNATURE = Uint8Array.from("\x89PIE64\r\n\x1a\n", (character) => character.charCodeAt(0));
const NAME = "PIE64";

const enum Header {
  Format = 10,
  BodyBytes = 12,
  Checksum = 16,
  Size = 48,
}

function startsAlike(bytes: Uint8Array, start: Uint8Array): boolean {
  return bytes.subarray(0, start.length).every((byte, index) => byte === start[index]);
}

/** Whether the bytes were meant to be a snapshot, even if it has been spoilt since. */
export function looksLikeSnapshot(bytes: Uint8Array): boolean {
  const start = String.fromCharCode(...bytes.subarray(0, SIGNATURE.length));
  return bytes[0] >= 0x80 && start.replace(/^[\x80-\xff]+/, "").startsWith(NAME) && !start.startsWith("\xef\xbb\xbf");
}

function checksum(file: Uint8Array): Uint8Array {
  return sha256.create().update(file.subarray(0, Header.Checksum)).update(file.subarray(Header.Size)).digest();
}

export function pack(content: Uint8Array, format = SNAPSHOT_FORMAT): Uint8Array {
  const body = zlibSync(content, { level: 4 });
  const file = new Uint8Array(Header.Size + body.length);
  const header = new DataView(file.buffer);
  file.set(SIGNATURE);
  header.setUint16(Header.Format, format, true);
  header.setUint32(Header.BodyBytes, body.length, true);
  file.set(body, Header.Size);
  file.set(checksum(file), Header.Checksum);
  return file;
}

export function unpack(file: Uint8Array): Uint8Array {
  if (file.length === 0) throw new SnapshotError("it is empty");
  if (!startsAlike(file, SIGNATURE)) {
    throw new SnapshotError(
      looksLikeSnapshot(file)
        ? "its first bytes are damaged, as by a copy in text mode or a text editor"
        : "it is not a PIE64 snapshot",
    );
  }
  if (file.length < Header.Size) throw new SnapshotError(`it is cut short, within its header`);
  const header = new DataView(file.buffer, file.byteOffset);
  const length = Header.Size + header.getUint32(Header.BodyBytes, true);
  if (file.length < length) throw new SnapshotError(`it is cut short: it has ${file.length} of its ${length} bytes`);
  if (file.length > length) throw new SnapshotError(`it is damaged: it has ${file.length} bytes, not ${length}`);
  if (!startsAlike(file.subarray(Header.Checksum), checksum(file))) {
    throw new SnapshotError("it is damaged: its checksum is wrong");
  }
  const format = header.getUint16(Header.Format, true);
  if (format > SNAPSHOT_FORMAT) {
    throw new SnapshotError(`it has format ${format}, and this pie64 reads up to ${SNAPSHOT_FORMAT}; use a later one`);
  }
  return unzlibSync(file.subarray(Header.Size));
}
