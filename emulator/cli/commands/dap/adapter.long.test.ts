import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import { expect, it } from "vitest";
import { startPie64 } from "../../../checks/kits/command.testkit.js";
import { PATIENT, ROOT, scratchFile } from "../../../checks/kits/machine.testkit.js";

const fault = (name: string) => join(ROOT, `emulator/checks/faults/${name}.ghc`);
const SOON = 60_000;
const SORT = { goal: "go(8,Len,Ok)", ius: 4, "gc-every": 1500 };

class Editor extends DebugClient {
  readonly process = startPie64("dap");
  output = "";
  threadId = 1;

  constructor() {
    super("node", "", "pie64");
    this.defaultTimeout = SOON;
    this.connect(this.process.child.stdout.pipe(new PassThrough()), this.process.child.stdin);
    this.on("output", ({ body }) => (this.output += body.output));
  }

  async begin(args: object) {
    await Promise.all([this.waitForEvent("initialized"), this.launch(args)]);
  }

  /** Gives the reason for the stop that follows, and the stack there. */
  async move(command: string, args = {}) {
    const [{ body }] = await Promise.all([
      this.waitForEvent("stopped"),
      this.send(command, { threadId: this.threadId, ...args }),
    ]);
    this.threadId = body.threadId;
    const frames = (await this.stackTraceRequest({ threadId: body.threadId })).body.stackFrames;
    return { reason: body.reason, frames, top: frames[0] };
  }

  async unfold({ variablesReference }: { variablesReference: number }) {
    const { variables } = (await this.variablesRequest({ variablesReference })).body;
    return Object.fromEntries(variables.map((each) => [each.name, each]));
  }

  async ask(expression: string, context = "repl", frameId?: number) {
    return (await this.evaluateRequest({ expression, context, frameId })).body.result;
  }
}

it("stops at a commit, shows its terms and ancestors, and steps both ways", PATIENT, async () => {
  const [editor, path] = [new Editor(), fault("loses-an-element")];
  await editor.begin({ program: path, ...SORT });
  const breakpoints = [
    { line: 13, condition: "X < Y && Xs == []" },
    { line: 14, condition: "Q > 1" },
  ];
  const set = (await editor.setBreakpointsRequest({ source: { path }, breakpoints })).body.breakpoints;
  expect(set).toMatchObject([{ verified: true, line: 13 }, { verified: false }]);
  const { reason, frames, top } = await editor.move("configurationDone");
  expect([reason, top.source!.path, top.line]).toEqual(["breakpoint", path, 13]);
  expect(frames.map(({ name }) => name.split("(")[0]).join()).toBe("mrg,msort,msort,msort,go,?-");
  expect((await editor.threadsRequest()).body.threads).toHaveLength(4);
  const scopes = async (frameId: number) => (await editor.scopesRequest({ frameId })).body.scopes;
  const [locals, registers] = await scopes(top.id);
  expect((await editor.unfold(locals)).Y.value).toBe("8602");
  expect((await editor.unfold((await editor.unfold(registers)).c0)).frame.value).toContain("goalframe");
  const { B } = await editor.unfold((await scopes(frames[1].id))[0]);
  expect((await editor.unfold(B))[1].value).toBe("8602");
  expect(await editor.ask("Hi - Lo", "watch", frames[1].id)).toBe("1");
  expect(await editor.ask("why Y", "repl", top.id)).toMatch(/ghc:4,/);

  expect((await editor.move("next")).top.name).toMatch(/^mrg\(\[\],\[\],/);
  expect((await editor.move("stepBack")).top.name).toBe(top.name);
  await editor.move("stepIn");
  expect(await editor.move("reverseContinue")).toMatchObject({ reason: "breakpoint", top: { name: top.name } });
  await editor.setBreakpointsRequest({ source: { path }, breakpoints: [] });
  await Promise.all([editor.waitForEvent("terminated"), editor.continueRequest({ threadId: 1 })]);
  expect(editor.output).toContain("Len = 5\n");
  await editor.disconnectRequest();
  expect((await editor.process.ended).exit).toBe(0);
});

it("refuses what is wrong and goes on, through the firmware, to a deadlock and its cause", PATIENT, async () => {
  const [editor, program] = [new Editor(), fault("drops-its-output")];
  await expect(editor.launch({ program: "missing.ghc" } as object)).rejects.toThrow("missing.ghc");
  await expect(editor.send("launch", { program, ius: 99 })).rejects.toThrow("ius");
  await expect(editor.send("launch", { program, goal: {} })).rejects.toThrow("goal takes a text");
  await expect(editor.send("next", { threadId: 1 })).rejects.toThrow("no program");
  editor.process.child.stdin.write("Content-Length: 3\r\n\r\n{{{");
  await editor.begin({ program, ...SORT, preset: "unired2" });
  for (const [command, args] of [
    ["scopes", { frameId: 7 }],
    ["stackTrace", { threadId: 9 }],
    ["variables"],
    ["toString"],
  ])
    await expect(editor.send(command as string, args)).rejects.toThrow();

  const path = join(ROOT, "firmware/unired/suspend.s");
  const line =
    readFileSync(path, "utf8")
      .split("\n")
      .findIndex((text) => text.includes("COUNTER_SUSPENSIONS")) + 1;
  await editor.setBreakpointsRequest({ source: { path }, breakpoints: [{ line, condition: "$iu == 0" }] });
  const { top, frames } = await editor.move("configurationDone");
  expect(top).toMatchObject({ source: { path }, line });
  expect(frames.at(-2)!.name).toMatch(/^go\(8,/);
  expect((await editor.move("next")).top.line).toBe(line + 1);
  expect((await editor.move("stepBack")).top.line).toBe(line);
  await editor.setBreakpointsRequest({ source: { path }, breakpoints: [] });
  expect((await editor.move("continue")).reason).toBe("exception");
  expect(await editor.ask("why Ys")).toContain("drops-its-output.ghc:12");
  expect((await editor.move("evaluate", { expression: "goto why", context: "repl" })).top.line).toBe(12);
});

it("passes on the output of an endless run, which takes breakpoints and can be paused", PATIENT, async () => {
  const editor = new Editor();
  const path = scratchFile("endless loop.fl", "main :- write(hello, _), loop.\nloop :- loop.\n");
  await editor.begin({ program: path, ius: 1 });
  await Promise.all([editor.waitForEvent("output"), editor.configurationDoneRequest()]);
  expect(editor.output).toBe("hello\n");
  await expect(editor.stackTraceRequest({ threadId: 1 })).rejects.toThrow("running");
  expect((await editor.move("setBreakpoints", { source: { path }, breakpoints: [{ line: 2 }] })).top.name).toBe("loop");
  await editor.setBreakpointsRequest({ source: { path }, breakpoints: [] });
  await editor.continueRequest({ threadId: 1 });
  expect((await editor.move("pause")).reason).toBe("pause");
  editor.process.child.stdin.end();
  expect((await editor.process.ended).exit).toBe(0);
});
