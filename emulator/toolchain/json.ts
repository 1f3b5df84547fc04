/** Reads JSON that a person has written, with messages that say where it is wrong. */
import { placeAt, type Source, SourceError } from "../language/source.js";
import { ConfigError } from "./config.js";

/** Of arrays and objects in a configuration or a specification. */
const MOST_JSON_NESTING = 100;

function nestsWithin(value: unknown, levels: number): boolean {
  if (typeof value !== "object" || value === null) return true;
  return levels > 0 && Object.values(value).every((part) => nestsWithin(part, levels - 1));
}

export function checkNesting(value: unknown, what: string): void {
  if (nestsWithin(value, MOST_JSON_NESTING)) return;
  throw new ConfigError(`${what} is nested too deeply: the limit is ${MOST_JSON_NESTING} levels`);
}

function jsonError(text: string): string | undefined {
  try {
    JSON.parse(text);
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

/** The parser gives no position for an unexpected token. That is the last character of the shortest text that has one. */
function locateJsonError(text: string, message: string): [reason: string, offset: number] {
  const [, reason, position] = /^(.*?)(?: in JSON)? at position (\d+)/s.exec(message) ?? [];
  if (position !== undefined) return [reason, Number(position)];
  let [offset, beyond] = [0, text.length + 1];
  while (beyond - offset > 1) {
    const middle = (offset + beyond) >> 1;
    if (jsonError(text.slice(0, middle))?.startsWith("Unexpected token")) beyond = middle;
    else offset = middle;
  }
  return [offset < text.length ? `unexpected ${JSON.stringify(text[offset])}` : "it ends too soon", offset];
}

export function parseJson(source: Source): unknown {
  const message = jsonError(source.text);
  if (message !== undefined) {
    const [reason, offset] = locateJsonError(source.text, message);
    throw new SourceError(placeAt(source, offset), `this is not JSON: ${reason}`);
  }
  const json: unknown = JSON.parse(source.text);
  checkNesting(json, source.name);
  return json;
}
