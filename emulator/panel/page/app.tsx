/** The page's layout. */
import type { VNode } from "preact";
import { Dialogs } from "./dialogs.js";
import { Drawer } from "./drawer.js";
import { LessonBar } from "./lessons.js";
import { type PanelProps, Tabs } from "./parts.js";
import { Phases, Status } from "./status.js";
import { Timeline } from "./timeline.js";
import { Toolbar } from "./toolbar.js";
import { CodeView } from "./views/code.js";
import { HeapView } from "./views/heap.js";
import { MemoryView } from "./views/memory.js";
import { IuView } from "./views/iu.js";
import { MachineView } from "./views/machine.js";
import { ScalingView } from "./views/scaling.js";
import { StatisticsView } from "./views/statistics.js";
import { Workbench } from "./workbench.js";

function View({ panel }: PanelProps): VNode {
  const { frame } = panel.state;
  if (!frame) return <p class="waiting">The machine appears once a program has been loaded.</p>;
  const { detail } = frame;
  if (detail.view === "machine") return <MachineView panel={panel} frame={frame} detail={detail} />;
  if (detail.view === "iu") return <IuView panel={panel} frame={frame} detail={detail} />;
  if (detail.view === "heap") return <HeapView panel={panel} detail={detail} />;
  if (detail.view === "memory") return <MemoryView panel={panel} detail={detail} />;
  if (detail.view === "code") return <CodeView panel={panel} iu={frame.iu} detail={detail} />;
  if (detail.view === "scaling") return <ScalingView panel={panel} detail={detail} />;
  return <StatisticsView detail={detail} />;
}

export function App({ panel }: PanelProps): VNode {
  const { frame, view, editorHidden } = panel.state;
  const tabs = [
    ["machine", "Machine"],
    ["iu", `IU ${frame?.iu ?? 0}`],
    ["statistics", "Statistics"],
    ["heap", "Heap"],
    ["memory", "Memory"],
    ["code", "Code"],
    ["scaling", "Scaling"],
  ] as const;
  return (
    <>
      <Toolbar panel={panel} />
      <LessonBar panel={panel} />
      <Status panel={panel} />
      <div class="desk">
        <aside hidden={editorHidden}>
          <Workbench panel={panel} />
          <Drawer panel={panel} />
        </aside>
        <main class="card">
          <Tabs tabs={tabs} current={view} choose={(name) => panel.show(name)}>
            {frame && !["machine", "statistics", "scaling"].includes(view) && (
              <div class="group">
                <button
                  class="small"
                  aria-label="The IU before"
                  title="The IU before ([)"
                  onClick={() => panel.select(frame.iu - 1)}
                >
                  ‹
                </button>
                <button
                  class="small"
                  aria-label="The IU after"
                  title="The IU after (])"
                  onClick={() => panel.select(frame.iu + 1)}
                >
                  ›
                </button>
              </div>
            )}
            {editorHidden && (
              <button class="small" onClick={() => panel.set({ editorHidden: false })}>
                Editor
              </button>
            )}
            {frame && <Phases panel={panel} frame={frame} />}
          </Tabs>
          <div class="view" role="tabpanel">
            <View panel={panel} />
          </div>
        </main>
      </div>
      <Timeline panel={panel} />
      <Dialogs panel={panel} />
    </>
  );
}
