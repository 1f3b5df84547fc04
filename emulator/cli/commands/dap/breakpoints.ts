/** An editor's breakpoints. In a program they stop at a clause's commit, and in the firmware at a line's code. */
import { existsSync, realpathSync } from "node:fs";
import type { DebugProtocol } from "@vscode/debugprotocol";
import type { Debugger } from "../../../debugger/debugger.js";
import { DebuggerError } from "../../../debugger/errors.js";
import { fileNames, findSource } from "../../../debugger/sites.js";
import { addBreakpoint } from "../../../debugger/terminal/stopping.js";

interface Wish {
  /** As `break` takes it. */
  readonly place: string;
  readonly condition?: string;
}

const real = (path: string): string => (existsSync(path) ? realpathSync(path) : path);

export class EditorBreakpoints {
  /** By the file's path; those on functions go by the empty text. */
  private readonly groups = new Map<string, number[]>();

  constructor(private readonly core: Debugger) {}

  inFile(path: string, wishes: readonly DebugProtocol.SourceBreakpoint[]): DebugProtocol.Breakpoint[] {
    const { scene, lineage } = this.core;
    const name = fileNames(scene).find((each) => real(findSource(scene, each).name) === real(path));
    if (name === undefined) return wishes.map(() => ({ verified: false, message: "no code comes from this file" }));
    const source = findSource(scene, name);
    const kind = [...lineage.sites.values()].some(({ clause }) => clause.place.source === source) ? "commit " : "";
    return this.replace(
      real(path),
      wishes.map(({ line, condition }) => ({ place: `${kind}${name}:${line}`, condition })),
    );
  }

  /** A name is a predicate's, or else anything that `break` takes. */
  onFunctions(wishes: readonly DebugProtocol.FunctionBreakpoint[]): DebugProtocol.Breakpoint[] {
    const commits = [...this.core.lineage.sites.values()].filter(({ countsAsReduction }) => countsAsReduction);
    const names = new Set(commits.flatMap(({ predicate: { name, arity } }) => [name, `${name}/${arity}`]));
    return this.replace(
      "",
      wishes.map(({ name, condition }) => ({ place: names.has(name) ? `commit ${name}` : name, condition })),
    );
  }

  private replace(group: string, wishes: readonly Wish[]): DebugProtocol.Breakpoint[] {
    for (const id of this.groups.get(group) ?? []) this.core.breakpoints.remove(id);
    const added = wishes.map((wish) => this.add(wish));
    this.groups.set(
      group,
      added.flatMap(({ id }) => id ?? []),
    );
    return added;
  }

  private add({ place, condition }: Wish): DebugProtocol.Breakpoint {
    const { scene, lineage } = this.core;
    try {
      const { id, trigger } = addBreakpoint(this.core, condition ? `${place} if ${condition}` : place, false);
      if (trigger.kind !== "code") return { id, verified: true };
      const [{ processor, pc }] = trigger.sites;
      const found = trigger.commits ? lineage.sites.get(pc)!.clause.place : scene.code[processor].place(pc);
      return { id, verified: true, line: found?.line };
    } catch (error) {
      if (!(error instanceof DebuggerError)) throw error;
      return { verified: false, message: error.message };
    }
  }
}
