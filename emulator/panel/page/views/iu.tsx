/** One IU: its processors, its goals and its memory. */
import type { VNode } from "preact";
import type { CacheView } from "../../../debugger/views/cache.js";
import type { GoalsView, QueueView } from "../../../debugger/views/goals.js";
import { count } from "../../../run/text.js";
import type { Frame, IuDetail } from "../../protocol.js";
import type { PanelProps } from "../parts.js";
import { Lanes } from "./lanes.js";
import { Pages } from "./pages.js";

function Queue({ title, queue: { length, goals } }: { title: string; queue: QueueView }): VNode {
  return (
    <div>
      <h2>
        {title} <small>{count(length)}</small>
      </h2>
      <ol class="scroll" tabIndex={0}>
        {goals.map(({ goal }) =>
          "text" in goal ? (
            <li title={goal.text}>{goal.text}</li>
          ) : (
            <li class="faint" title={goal.problem}>
              (cannot be read now)
            </li>
          ),
        )}
        {length > goals.length && <li class="faint">and {count(length - goals.length)} more</li>}
      </ol>
    </div>
  );
}

function Cache({ cache }: { cache: CacheView }): VNode {
  const { held, lines } = cache;
  return (
    <div>
      <h2 title="An extension that PIE64 did not have">Cache</h2>
      <ol class="scroll" tabIndex={0}>
        <li title={cache.summary}>{cache.summary}</li>
        {lines.map((line) => (
          <li title={line.words}>
            {line.from} {line.words}
          </li>
        ))}
        {held > lines.length && <li class="faint">and {count(held - lines.length)} more</li>}
      </ol>
    </div>
  );
}

function Goals({ goals, cache }: { goals: GoalsView; cache: CacheView | undefined }): VNode {
  const { problem, running, starting, active, suspended } = goals;
  if (problem !== undefined) return <p class="goals faint">The goal queues cannot be read now: {problem}.</p>;
  const inUnired = { length: running.length + starting.length, goals: [...running, ...starting.goals] };
  return (
    <section class="goals">
      <Queue title="Goals in UNIRED" queue={inUnired} />
      <Queue title="Active queue" queue={active} />
      <Queue title="Suspended" queue={suspended} />
      {cache && <Cache cache={cache} />}
    </section>
  );
}

export function IuView({ panel, frame, detail }: PanelProps & { frame: Frame; detail: IuDetail }): VNode {
  return (
    <div class="iu">
      <Lanes detail={detail} frame={frame} />
      <Pages panel={panel} detail={detail} />
      <Goals goals={detail.goals} cache={detail.cache} />
    </div>
  );
}
