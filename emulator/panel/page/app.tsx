/** The page's layout. */
import type { VNode } from "preact";
import { Dialogs } from "./dialogs.js";
import { Drawer } from "./drawer.js";
import { type PanelProps, Tabs } from "./parts.js";
import { Phases, Status } from "./status.js";
import { Timeline } from "./timeline.js";
import { Toolbar } from "./toolbar.js";
import { IuView } from "./views/iu.js";
import { MachineView } from "./views/machine.js";
import { StatisticsView } from "./views/statistics.js";
import { Workbench } from "./workbench.js";

function View({ panel }: PanelProps): VNode {
  const { frame } = panel.state;
  if (!frame) return <p class="waiting">The machine appears once a program has been loaded.</p>;
  const { detail } = frame;
  if (detail.view === "machine") return <MachineView panel={panel} frame={frame} detail={detail} />;
  if (detail.view === "iu") return <IuView frame={frame} detail={detail} />;
  return <StatisticsView detail={detail} />;
}

export function App({ panel }: PanelProps): VNode {
  const { frame, view, editorHidden } = panel.state;
  const tabs = [
    ["machine", "Machine"],
    ["iu", `IU ${frame?.iu ?? 0}`],
    ["statistics", "Statistics"],
  ] as const;
  return (
    <>
      <Toolbar panel={panel} />
      <Status panel={panel} />
      <div class="desk">
        <aside hidden={editorHidden}>
          <Workbench panel={panel} />
          <Drawer panel={panel} />
        </aside>
        <main class="card">
          <Tabs tabs={tabs} current={view} choose={(name) => panel.show(name)}>
            {frame && view === "iu" && (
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
                Show the editor
              </button>
            )}
            {frame && <Phases phase={frame.outcome ? undefined : frame.phase} />}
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
