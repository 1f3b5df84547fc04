/** Colours for FLENG and GHC. Only the real reader, in the worker, says what is wrong with a text. */
import { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { classHighlighter } from "@lezer/highlight";

const TOKENS: readonly (readonly [RegExp, string | null])[] = [
  [/^%.*/, "comment"],
  [/^(0'(\\.|''|.)|\d+'\w+|\d\w*)/, "number"],
  [/^('(\\.|[^'\\])*'?|"(\\.|[^"\\])*"?)/, "string"],
  [/^[\p{Lu}_][\p{L}\p{N}_]*/u, "variableName"],
  [/^\p{L}[\p{L}\p{N}_]*/u, null],
  [/^(:-|->|[|#;])/, "keyword"],
];

const language = StreamLanguage.define({
  startState: () => ({ inComment: false }),
  token(stream, state) {
    if (state.inComment || stream.match("/*")) {
      state.inComment = !stream.match(/^.*?\*\//);
      if (state.inComment) stream.skipToEnd();
      return "comment";
    }
    if (stream.sol() && stream.match(/^\p{Ll}[\p{L}\p{N}_]*/u)) return "labelName";
    const found = TOKENS.find(([pattern]) => stream.match(pattern));
    if (!found) stream.next();
    return found?.[1] ?? null;
  },
  languageData: { commentTokens: { line: "%" } },
});

export const syntax = [language, syntaxHighlighting(classHighlighter)];
