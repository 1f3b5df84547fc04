/** Where the processors of the IU in hand stand in their code. */
import type { Debugger } from "../../debugger/debugger.js";
import { type Unit, unitName } from "../../debugger/scene.js";
import { goalsView } from "../../debugger/views/goals.js";
import { listingAt } from "../../debugger/views/listing.js";
import { contextViews, nipViews, sparcView } from "../../debugger/views/processors.js";
import type { CodeDetail, LitLine } from "../protocol.js";

interface Position {
  readonly unit: Unit;
  readonly busy: boolean;
  /** The instruction that it last worked on; if it has long been still, its next. */
  readonly pc: number;
}

function positions(core: Debugger): Position[] {
  const work = core.history().flatMap((record) => record.work.filter(({ stall }) => !stall));
  const { scene, iu } = core;
  const units: [Unit, boolean][] = [
    ...scene.contexts.map((lane): [Unit, boolean] => [
      { processor: "unired", lane },
      scene.contextState(iu, lane) !== "free",
    ]),
    [{ processor: "sparc", lane: 0 }, work.some(({ processor }) => processor === "sparc")],
    ...scene.machine.ius[iu].nips.map(({ idle }, lane): [Unit, boolean] => [{ processor: "nip", lane }, !idle]),
  ];
  return units.map(([unit, busy]) => {
    const last = work.findLast(({ processor, lane }) => processor === unit.processor && lane === unit.lane);
    return { unit, busy, pc: last?.pc ?? scene.nextInstruction(iu, unit) };
  });
}

/** If no particular context or NIP is in hand, one that is at work. */
function inHand({ unit: { processor, lane } }: Debugger, all: readonly Position[]): Position {
  const kind = all.filter(({ unit }) => unit.processor === processor);
  return kind.find(({ unit }) => unit.lane === lane) ?? kind.find(({ busy }) => busy) ?? kind[0];
}

/** That of the processor in hand comes first. */
export function litLines(core: Debugger): LitLine[] {
  const all = positions(core);
  const first = inHand(core, all);
  return [first, ...all.filter((each) => each !== first)].flatMap(({ unit, busy, pc }) => {
    const { source } = core.scene.code[unit.processor].line(pc);
    return busy && source ? [{ ...source, unit: unitName(unit) }] : [];
  });
}

export function codeDetail(core: Debugger): CodeDetail {
  const all = positions(core);
  const { scene, iu } = core;
  const current = inHand(core, all);
  const { processor, lane = 0 } = current.unit;
  const { registers } =
    processor === "sparc" ? sparcView(scene, iu) : (processor === "nip" ? nipViews : contextViews)(scene, iu)[lane];
  const data = scene.image.map.firstPage * scene.heap.pageWords;
  return {
    view: "code",
    units: all.map((each) => ({
      unit: each.unit,
      name: unitName(each.unit),
      busy: each.busy,
      current: each === current,
    })),
    registers: registers.slice(1).map((register) => {
      const { target } = register;
      return { ...register, pointer: target !== undefined && target.address >= data && scene.contains(target) };
    }),
    listing: listingAt(scene, processor, current.pc),
  };
}

/** After a step by one reduction. */
export function commitText(core: Debugger): string {
  const { pc, unit } = inHand(core, positions(core));
  const { scene, iu } = core;
  const { routine, source } = scene.code.unired.line(pc);
  // After a last call the goalframe still holds an earlier goal.
  const framed =
    scene.image.config.preset === "paper" &&
    goalsView(scene, iu, 0).running.find(({ context }) => context === unit.lane);
  const goal = framed && "text" in framed.goal ? framed.goal.text : `A goal of ${routine}`;
  return `${goal} has committed on IU ${iu}, ${unitName(unit)}${source ? `, to the clause at ${source.file}:${source.line}` : ""}.`;
}
