/** Colours for FLENG, GHC and the firmware. Only the real reader, in the worker, says what is wrong with a text. */
import { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { classHighlighter } from "@lezer/highlight";

const TOKENS: readonly (readonly [RegExp, string | null])[] = [
  [/^%.*/, "comment"],
  [/^(0'(\\.|''|.)|\d+'\w+|\d\w*)/, "number"],
  [/^('(\\.|[^'\\])*'?|"(\\.|[^"\\])*"?)/, "string"],
  [/^[\p{Lu}_][\p{L}\p{N}_]*/u, "variableName"],
  [/^\p{L}[\p{L}\p{N}_]*/u, null],
  [/^(:-|->|[|#;])/, "keyword"],
];

const ASSEMBLY_TOKENS: typeof TOKENS = [
  [/^[;!].*/, "comment"],
  [/^\d\w*/, "number"],
  [/^[A-Z][A-Z\d_]*\b/, "variableName"],
  [/^[#.][a-z]+\b/, "keyword"],
  [/^[\w.]+/, null],
];

/** `heading` is what names a predicate or a routine at the start of a line. */
function colours(tokens: typeof TOKENS, heading: RegExp, line: string): Extension {
  const language = StreamLanguage.define({
    startState: () => ({ inComment: false }),
    token(stream, state) {
      if (state.inComment || stream.match("/*")) {
        state.inComment = !stream.match(/^.*?\*\//);
        if (state.inComment) stream.skipToEnd();
        return "comment";
      }
      if (stream.sol() && stream.match(heading)) return "labelName";
      const found = tokens.find(([pattern]) => stream.match(pattern));
      if (!found) stream.next();
      return found?.[1] ?? null;
    },
    languageData: { commentTokens: { line } },
  });

  return [language, syntaxHighlighting(classHighlighter)];
}

export const PROGRAM_SYNTAX = colours(TOKENS, /^\p{Ll}[\p{L}\p{N}_]*/u, "%");
export const MICROCODE_SYNTAX = colours(ASSEMBLY_TOKENS, /^[\w.]+:/, ";");
export const SPARC_SYNTAX = colours(ASSEMBLY_TOKENS, /^[\w.]+:/, "!");
