/**
 * Bytes as text. UTF-8 stands for its characters, and any other byte for a lone surrogate, U+DC80 to U+DCFF, so that
 * a program's strings and output pass through JavaScript's strings unharmed.
 */
const RAW_BASE = 0xdc00;
const RAW = /([\udc80-\udcff])/u;
const STRICT = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

export function byteText(byte: number): string {
  return String.fromCharCode(byte < 0x80 ? byte : RAW_BASE + byte);
}

export function hasRawBytes(text: string): boolean {
  return RAW.test(text);
}

export function bytesOfText(text: string): Uint8Array {
  const encoder = new TextEncoder();
  if (!hasRawBytes(text)) return encoder.encode(text);
  const parts = text
    .split(RAW)
    .flatMap((part, at) => (at % 2 ? [part.charCodeAt(0) - RAW_BASE] : [...encoder.encode(part)]));
  return Uint8Array.from(parts);
}

export function textOfBytes(bytes: readonly number[]): string {
  try {
    return STRICT.decode(Uint8Array.from(bytes));
  } catch {
    return bytes.map(byteText).join("");
  }
}
