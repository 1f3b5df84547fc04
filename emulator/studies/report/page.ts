/** A report as one HTML file with no scripts and no links out. All text goes in through the DOM, and so is escaped. */
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import type { Grid } from "./grid.js";

/** The little of the DOM that is needed here. */
interface Node {
  textContent: string;
  append(...children: (Node | string)[]): void;
  setAttribute(name: string, value: string): void;
}

/** Okabe and Ito's colours, which people with the common kinds of colour blindness can tell apart. */
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#888888", "#f0e442"];

const STYLE = `
:root { color-scheme: light dark; --plot-background: Canvas; }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 64rem; margin: 2rem auto; padding: 0 1rem; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #8886; }
h3 { margin: 2rem 0 0.5rem; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; display: block; overflow-x: auto; }
th, td { padding: 0.15rem 0.6rem; text-align: left; vertical-align: top; border-bottom: 1px solid #8883; }
th { vertical-align: bottom; border-bottom-color: #888; }
.figure { text-align: right; }
figure { display: inline-block; margin: 1rem 1rem 0 0; max-width: 100%; vertical-align: top; }
`;

export class ReportPage {
  private readonly document = parseHTML(`<!doctype html><html lang="en"><head></head><body></body></html>`).document;

  constructor(title: string) {
    const { head } = this.document;
    head.innerHTML = `<meta charset="utf-8"><meta name="viewport" content="width=device-width"><style>${STYLE}</style>`;
    // A title's text is raw to the serialiser.
    head.append(this.element("title", title.replace(/[<>&]/g, " ")));
    this.add("h1", title);
  }

  add(tag: "h1" | "h2" | "h3" | "p", text: string): void {
    this.document.body.append(this.element(tag, text));
  }

  /** A table under its title. */
  grid({ title, headings, labels, rows, notes = [] }: Grid): void {
    const row = (tag: string, cells: readonly string[]): Node =>
      this.element(
        "tr",
        ...cells.map((text, index) => {
          const cell = this.element(tag, text);
          if (index >= labels) cell.setAttribute("class", "figure");
          return cell;
        }),
      );
    const table = this.element("table", row("th", headings));
    for (const cells of rows) table.append(row("td", cells));
    if (title !== "") this.add("h3", title);
    this.document.body.append(table);
    for (const note of notes) this.add("p", note);
  }

  plot(options: Plot.PlotOptions): void {
    const color = { range: COLOURS, ...options.color };
    const defaults = { width: 480, height: 320, marginLeft: 55, marginBottom: 40, style: { fontSize: "12px" } };
    this.document.body.append(Plot.plot({ ...defaults, ...options, color, figure: true, document: this.document }));
  }

  toString(): string {
    return `${this.document.toString()}\n`;
  }

  private element(tag: string, ...children: (Node | string)[]): Node {
    const element: Node = this.document.createElement(tag);
    element.append(...children);
    return element;
  }
}
