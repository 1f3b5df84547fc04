/** The goal in hand: its ancestors, the variables of their clauses, and why each has its value or none. */
import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { GoalDetail, Question, ReductionDetail } from "../../protocol.js";
import type { PanelProps } from "../parts.js";

interface Choice {
  /** Where the machine stood when it was made. */
  readonly position: string;
  readonly level: number;
  readonly asked?: Question;
}

/** It has the run replayed, so it asks only while it is open and the machine stands still. */
export function GoalView({ panel, unit }: PanelProps & { unit: string }): VNode {
  const { frame, running } = panel.state;
  const position = [frame?.clock, frame?.iu, unit].join();
  const [open, setOpen] = useState(false);
  const [choice, choose] = useState<Choice>({ position, level: 0 });
  const [shown, show] = useState<{ position: string; detail: GoalDetail | undefined }>();
  const { level, asked } = choice.position === position ? choice : { level: 0, asked: undefined };
  useEffect(() => {
    let wanted = open && !running;
    if (wanted) void panel.goal(level, asked).then((detail) => wanted && show({ position, detail }));
    return () => void (wanted = false);
  }, [open, running, position, level, asked, panel.state.loaded]);

  const detail = !running && shown?.position === position ? shown.detail : undefined;
  const ask = (name: string, isLocal: boolean): VNode => (
    <button class="link" title={`Why ${name}?`} onClick={() => choose({ position, level, asked: { name, isLocal } })}>
      {name}
    </button>
  );
  const visit = async ({ clock, iu, context }: ReductionDetail): Promise<void> => {
    await panel.move({ kind: "goto", clock: clock + 1 });
    panel.select(iu, { processor: "unired", lane: context });
  };
  return (
    <details class="goal" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>Goal: ancestors, variables and why</summary>
      {open && !detail && <p class="faint">{running ? "Pause to see them." : "Replaying…"}</p>}
      {open && detail && (
        <div>
          <div class="scroll ancestors" role="group" aria-label="Ancestors" tabIndex={0}>
            {detail.ancestors.length === 0 && <p class="faint">No clause has committed on this IU.</p>}
            {detail.ancestors.map(({ goal, place }, index) => (
              <p>
                <button class="small" aria-pressed={index === level} onClick={() => choose({ position, level: index })}>
                  {place}
                </button>{" "}
                {goal}
              </p>
            ))}
          </div>
          <div class="scroll locals" role="group" aria-label="Variables" tabIndex={0}>
            {detail.locals.map(({ name, value }) => (
              <p>
                {ask(name, true)} = {value}
              </p>
            ))}
            {detail.others.length > 0 && (
              <p>Of the query or the deadlock: {detail.others.map((name) => [ask(name, false), " "])}</p>
            )}
          </div>
          <div class="scroll why" role="group" aria-label="Why" aria-live="polite" tabIndex={0}>
            {detail.findings.length === 0 && <p class="faint">Click a variable to ask why.</p>}
            {detail.findings.map(({ text, reduction }) => (
              <p>
                {text}{" "}
                {reduction && (
                  <button class="link" title={`Go to ${reduction.goal}`} onClick={() => void visit(reduction)}>
                    {`${reduction.place}, at clock ${reduction.clock} on IU ${reduction.iu}`}
                  </button>
                )}
              </p>
            ))}
          </div>
        </div>
      )}
    </details>
  );
}
