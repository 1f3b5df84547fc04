import { type Source, sourceLines } from "../../language/source.js";
import { type Line, Mistake, placed } from "./line.js";
import { endOfQuoted } from "./syntax.js";

const MAX_INCLUDE_DEPTH = 64;
const MAX_INCLUDES = 10_000;
const MAX_DEFINE_DEPTH = 64;
const MAX_SUBSTITUTIONS_A_LINE = 100_000;

/** Literals are tokens too, so that no name is found inside one. */
const TOKEN = /"(?:[^"\\]|\\.)*"|'\\?.'?|[\w.$]+/g;
const NAME = /^[A-Za-z_]\w*$/;

interface Condition {
  readonly line: Line;
  taken: boolean;
  inElse: boolean;
}

/** The stage that `cpp` would do: comments, `#include`, `#define` and include guards. */
export class Preprocessor {
  private defines = new Map<string, string>();
  private readonly including: string[] = [];
  private readonly special: RegExp;
  private includes = 0;
  private substitutions = 0;

  constructor(
    private readonly comment: string,
    private readonly include: (path: string) => Source | undefined,
    private readonly search?: (file: string) => Source | undefined,
  ) {
    this.special = new RegExp(`["';]|/\\*|${comment.replace(/\W/g, "\\$&")}`, "g");
  }

  /** Appends the source's statements to `output`. Definitions last from one source to the next. */
  read(source: Source, output: Line[]): Line[] {
    this.including.push(normalise(source.name));
    const conditions: Condition[] = [];
    for (const line of this.statements(source)) {
      try {
        if (line.text[0] === "#") this.directive(line, conditions, output);
        else if (isActive(conditions)) output.push(this.substituted(line));
      } catch (thrown) {
        throw placed(thrown, line);
      }
    }
    if (conditions.length > 0) throw placed(new Mistake("#endif is missing"), conditions[0].line);
    this.including.pop();
    return output;
  }

  /** Block comments turn into spaces, which keeps the columns of what follows them. */
  private statements(source: Source): Line[] {
    const lines: Line[] = [];
    const lineAt = (text: string, row: number, offset: number): Line => ({
      text,
      place: { source, line: row + 1, column: offset + 1 },
      use: undefined,
    });
    const add = (text: string, row: number, offset: number): void => {
      const rest = text.trimStart();
      if (rest !== "") lines.push(lineAt(rest.trimEnd(), row, offset + text.length - rest.length));
    };
    let openComment: Line | undefined;
    sourceLines(source).forEach((text, row) => {
      let kept = "";
      let start = 0;
      let at = 0;
      while (at < text.length) {
        if (openComment) {
          const close = text.indexOf("*/", at);
          if (close < 0) break;
          at = close + 2;
          kept += " ".repeat(at - start - kept.length);
          openComment = undefined;
          continue;
        }
        this.special.lastIndex = at;
        const match = this.special.exec(text);
        kept += text.slice(at, match?.index);
        if (!match || match[0] === this.comment) break;
        if (match[0] === "/*") {
          openComment = lineAt("", row, match.index);
          at = match.index + 2;
        } else if (match[0] === ";") {
          add(kept, row, start);
          kept = "";
          at = start = match.index + 1;
        } else {
          try {
            at = endOfQuoted(text, match.index);
          } catch (thrown) {
            throw placed(thrown, lineAt("", row, match.index));
          }
          kept += text.slice(match.index, at);
        }
      }
      add(kept, row, start);
    });
    if (openComment) throw placed(new Mistake("the comment does not end"), openComment);
    return lines;
  }

  private directive(line: Line, conditions: Condition[], output: Line[]): void {
    const [, name, rest] = /^#\s*(\w*)\s*(.*)$/s.exec(line.text)!;
    const active = isActive(conditions);
    if (name === "ifdef" || name === "ifndef") {
      conditions.push({ line, taken: this.defines.has(checkedName(rest)) === (name === "ifdef"), inElse: false });
    } else if (name === "else") {
      const condition = conditions.at(-1);
      if (!condition || condition.inElse) throw new Mistake("#else without #ifdef or #ifndef");
      condition.taken = !condition.taken;
      condition.inElse = true;
    } else if (name === "endif") {
      if (!conditions.pop()) throw new Mistake("#endif without #ifdef or #ifndef");
    } else if (name === "include") {
      if (active) this.readIncluded(this.defines.get(rest) ?? rest, line.place.source, output);
    } else if (name === "define") {
      if (active) this.define(rest);
    } else if (name === "undef") {
      if (active) this.defines.delete(checkedName(rest));
    } else {
      throw new Mistake(`unknown directive #${name}`);
    }
  }

  /** What a searched file defines ends with it, unless it is a header: its includer cannot know which names it uses. */
  private readIncluded(operand: string, from: Source, output: Line[]): void {
    const [, beside, searched] = /^(?:"([^"]+)"|<([^>]+)>)$/.exec(operand) ?? [];
    const file = beside ?? searched;
    if (file === undefined) throw new Mistake('expected #include "file" or <file>, or a name that is defined as that');
    const folder = from.name.slice(0, from.name.lastIndexOf("/") + 1);
    const found = searched ? this.search?.(searched) : undefined;
    if (searched && !found) throw new Mistake(`cannot find ${searched}`, operand);
    const path = normalise(found?.name ?? (/^(\/|[a-z]:\/)/i.test(file) ? file : folder + file));
    if (this.including.includes(path)) throw new Mistake(`include cycle: ${[...this.including, path].join(" -> ")}`);
    if (this.including.length > MAX_INCLUDE_DEPTH) throw new Mistake("includes nest too deeply");
    if (++this.includes > MAX_INCLUDES) throw new Mistake(`more than ${MAX_INCLUDES} includes`);
    const source = found ?? this.include(path);
    if (!source) throw new Mistake(`cannot find ${path}`, operand);
    const outer = this.defines;
    if (searched && !searched.endsWith(".inc")) this.defines = new Map(outer);
    this.read(source, output);
    this.defines = outer;
  }

  private define(operand: string): void {
    const [, name, text] = /^(\S*)\s*(.*)$/s.exec(operand)!;
    if (name.includes("(")) throw new Mistake("#define takes no parameters: use .macro");
    if ((this.defines.get(checkedName(name)) ?? text) !== text) {
      throw new Mistake(`${name} is already defined as ${this.defines.get(name)}: #undef it first`, name);
    }
    this.defines.set(name, text);
  }

  private substituted(line: Line): Line {
    if (this.defines.size === 0) return line;
    this.substitutions = 0;
    const text = this.substitute(line.text, []);
    return text === line.text ? line : { text: text.trim(), place: line.place, use: undefined };
  }

  /** As in C, a name is left alone inside its own replacement. */
  private substitute(text: string, open: readonly string[]): string {
    return text.replace(TOKEN, (token) => {
      const replacement = this.defines.get(token);
      if (replacement === undefined || open.includes(token)) return token;
      if (open.length >= MAX_DEFINE_DEPTH || ++this.substitutions > MAX_SUBSTITUTIONS_A_LINE) {
        throw new Mistake(`#define ${open[0] ?? token} expands too far`);
      }
      return this.substitute(replacement, [...open, token]);
    });
  }
}

function isActive(conditions: readonly Condition[]): boolean {
  return conditions.every((condition) => condition.taken);
}

function checkedName(text: string): string {
  if (!NAME.test(text)) throw new Mistake(`expected a name, found "${text}"`, text);
  return text;
}

function normalise(path: string): string {
  const parts: string[] = [];
  for (const part of path.split("/")) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== "." && part !== "") parts.push(part);
  }
  // Exactly two slashes start the name of a server.
  return (/^\/\/(?!\/)|^\//.exec(path)?.[0] ?? "") + parts.join("/");
}
