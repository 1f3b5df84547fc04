/**
 * The sessions on docs/learn/walkthrough.md, whose addresses and clocks follow the firmware. The prose names none of them.
 * `npm test -- walkthrough -u` writes the sessions again.
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { debug } from "../kits/debugger.testkit.js";
import { startPie64 } from "../kits/command.testkit.js";
import { PATIENT, ROOT } from "../kits/machine.testkit.js";

const PAGE = join(ROOT, "docs/learn/walkthrough.md");
const PROMPT = "(pie64) ";
const SESSION = /(?<=```console\n).*?(?=```)/gs;
const [PROGRAM, IUS, GC_EVERY] = ["programs/nreverse.fl", "2", "3000"];
const MOST_STEPS = 40;

/** Types what a reader would, looking the addresses up in the replies. Gives the text of each session. */
function walk() {
  const { core, type } = debug({ files: [join(ROOT, PROGRAM)], goal: "main", ius: IUS, gcEvery: GC_EVERY });
  const sessions = [];
  const next = () => sessions.push("");
  const say = (command, expected = /^/) => {
    const reply = type(command);
    sessions[sessions.length - 1] += `${PROMPT}${command}\n${reply}${reply && "\n"}`;
    expect(reply, command).toMatch(expected);
    return expected.exec(reply)!;
  };
  /** Looks ahead clock by clock, and then types the one command that goes that far. */
  const stepUntil = (wanted) => {
    const done = wanted instanceof RegExp ? (reply) => wanted.test(reply) : wanted;
    let steps = 1;
    while (!done(type("step"))) expect(++steps, `${wanted}`).toBeLessThan(MOST_STEPS);
    type(`reverse-step ${steps}`);
    say(steps === 1 ? "step" : `step ${steps}`);
  };
  const mark = readFileSync(join(ROOT, "firmware/collectors/paper/mark.s"), "utf8").split("\n");

  next();
  say(`break mark.s:${1 + mark.findIndex((line) => /post +NIP_REMOTE_MARK/.test(line))}`);
  say("continue", /marking/);
  say("delete");
  const home = core.iu;
  const [, cell, target, away] = say("examine $here 1", /(\d+:\d+) +0x\w+ +\w+ ((\d+):\d+), marked/);

  next();
  stepUntil(/daan-master +remote_mark +\[waits\] connect/);
  say("step");
  say("info network", /requesting +remote_mark/);
  next();
  stepUntil(/daan-master +remote_mark\S* +send/);
  say("info network", /connected +remote_mark/);

  next();
  say(`iu ${away}`);
  stepUntil(/daan-slave +slave_remote_mark +recv/);
  stepUntil(/daan-slave +slave_remote_mark\S* +send/);
  const [, entryWord, entry] = say("print $daan-slave.found", /(0x\w+) +entry (\d+:\d+)/);

  next();
  say(`watch ${cell}`);
  say("continue", new RegExp(`-> entry ${entry}, marked`));
  say(`examine ${entry} 2`, new RegExp(`${target} .*entry's target`));

  next();
  say("delete");
  say(`watch ${entry}`);
  say("continue", /phase-one/);
  stepUntil(() => type(`examine ${target} 1`).includes("threaded"));
  say(`examine ${target} 1`, new RegExp(`threaded: the cell at ${entry} waits`));
  const [, moved] = say("continue", /-> \w+ (\d+:\d+).*\n.*phase-one/);

  next();
  say("delete");
  say(`break restore iu ${home} if $a1 == ${entryWord}`);
  say("continue", /phase-two/);
  const [, newCell] = say("print $a0", /0x\w+ .* (\d+:\d+)/);
  stepUntil(/daan-master +restore\S* +st /);

  next();
  say("break gc end");
  while (!/gc end/.test(say("continue").input));
  say(`print ${newCell}`, new RegExp(`\\w ${moved} +\\(heap page`));
  say("reverse-continue", /restore/);
  return sessions;
}

it("the walk-through shows what pie64 debug says to its commands", PATIENT, async () => {
  const sessions = walk();
  const written = readFileSync(PAGE, "utf8");
  expect(written.match(SESSION)).toHaveLength(sessions.length);
  const page = written.replace(SESSION, () => sessions.shift());
  await expect(page, "after a change to the firmware, run: npm test -- walkthrough -u").toMatchFileSnapshot(PAGE);

  const lines = page
    .match(SESSION)!
    .join("")
    .split(/(?<=\n)/);
  const commands = lines.filter((line) => line.startsWith(PROMPT)).map((line) => line.slice(PROMPT.length));
  const { child, ended } = startPie64(.../^npx pie64 (.*)/m.exec(page)![1].split(" "));
  child.stdin.end(commands.join(""));
  expect(await ended).toEqual({ exit: 0, err: "", out: lines.filter((line) => !line.startsWith(PROMPT)).join("") });
});
