/** The page's entry. Everything is drawn through Preact or CodeMirror as text, and never parsed as HTML. */
import { render } from "preact";
import type { Catalogue } from "../protocol.js";
import { App } from "./app.js";
import { listenToKeys } from "./keys.js";
import { Panel } from "./panel.js";
import "./styles/theme.css";
import "./styles/layout.css";
import "./styles/views.css";
import "./styles/inspection.css";
import "./styles/scaling.css";

const root = document.getElementById("app")!;

async function start(): Promise<void> {
  const response = await fetch("catalogue.json");
  if (!response.ok) throw new Error(`the server answers ${response.status} for catalogue.json`);
  const panel: Panel = new Panel((await response.json()) as Catalogue, () => render(<App panel={panel} />, root));
  root.replaceChildren();
  listenToKeys(panel);
  addEventListener("hashchange", () => panel.followLink());
  addEventListener("storage", () => panel.followStore());
  addEventListener("dragover", (event) => event.preventDefault());
  // Before the editor gets it, which would paste the file in.
  const drop = (event: DragEvent): void => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    void panel.open([...event.dataTransfer.files]);
  };
  addEventListener("drop", drop, { capture: true });
  panel.start();
}

start().catch((error: Error) => root.replaceChildren(`The panel cannot start: ${error.message}.`));
