/** A report as one HTML file with no scripts and no links out. All text goes in through the DOM, and so is escaped. */
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import type { Grid } from "./grid.js";
import { standaloneSvg } from "./svg.js";

/** The little of the DOM that is needed here. */
interface Node {
  textContent: string;
  readonly outerHTML: string;
  append(...children: (Node | string)[]): void;
  setAttribute(name: string, value: string): void;
  querySelector(selector: string): Node | null;
  querySelectorAll(selector: string): Iterable<Node>;
}

/** Okabe and Ito's colours, which people with the common kinds of colour blindness can tell apart. */
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#888888", "#f0e442"];

/** Its labels are still 10 pixels high on a phone. A wider plot shrinks no more than this one, and scrolls. */
export const PLOT_WIDTH = 420;
const LEAST_SCALE = 0.84;

/** The colours are used again, with other dashes in each round. The variable is never set, and only names the series. */
function colourOf(series: number): string {
  const colour = COLOURS[series % COLOURS.length];
  return series < COLOURS.length ? colour : `var(--series-${series}, ${colour})`;
}

function dashesOf(series: number): string {
  const round = Math.floor(series / COLOURS.length);
  return ["none", "7 4", "2 3"][round] ?? `9 3${" 2 3".repeat(round - 2)}`;
}

const STYLE = `
:root { color-scheme: light dark; --plot-background: Canvas; }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 64rem; margin: 2rem auto; padding: 0 1rem; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #8886; }
h3 { margin: 2rem 0 0.5rem; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; display: block; overflow-x: auto; }
th, td { padding: 0.15rem 0.6rem; text-align: left; vertical-align: top; border-bottom: 1px solid #8883; }
th { vertical-align: bottom; border-bottom-color: #888; }
.figure { text-align: right; }
figure { display: inline-block; margin: 1rem 1rem 0 0; max-width: 100%; vertical-align: top; overflow-x: auto; }
figure h2 { margin: 0; border: 0; font-size: 1rem; }
figcaption { font-size: 12px; }
h1, p { overflow-wrap: anywhere; }
.key { display: flex; flex-wrap: wrap; gap: 0 1em; font-size: 12px; }
@media (width < 600px) { figure { margin-right: 0; } }
`;

export class ReportPage {
  /** Each plot as a file of its own. */
  readonly svgs: string[] = [];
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

  /** `options.color` has the series as its domain. */
  plot(options: Plot.PlotOptions): void {
    const series = [...(options.color?.domain ?? COLOURS)].map(String);
    const dashed = series.length > COLOURS.length;
    const color = {
      range: series.map((_, index) => colourOf(index)),
      ...options.color,
      ...(dashed && { legend: false }),
    };
    const defaults = { width: PLOT_WIDTH, height: 300, marginLeft: 55, marginBottom: 40, style: { fontSize: "12px" } };
    const all = { ...defaults, ...options, color, figure: true, document: this.document };
    const figure: Node = Plot.plot(all);
    figure.setAttribute("style", `width: ${all.width}px`);
    figure
      .querySelector("figure > svg")!
      .setAttribute("style", `font-size: 12px; min-width: ${Math.round(LEAST_SCALE * all.width)}px`);
    if (dashed) this.dash(figure, series);
    const key = series.map((name, index) => ({ name, colour: colourOf(index), dashes: dashesOf(index) }));
    this.svgs.push(
      standaloneSvg(figure.querySelector("figure > svg")!.outerHTML, all, options.color?.legend ? key : []),
    );
    this.document.body.append(figure);
  }

  toString(): string {
    return `${this.document.toString()}\n`;
  }

  /** Lines of later rounds are dashed and their dots and bars are pale. Plot's own legend could not show that. */
  private dash(figure: Node, series: readonly string[]): void {
    const key = this.element("div");
    key.setAttribute("class", "key");
    figure.append(key);
    for (const [index, name] of series.entries()) {
      const colour = colourOf(index);
      const sample = this.document.createElement("span");
      sample.innerHTML = `<svg width="34" height="10"><path d="M0 5h30" stroke="${colour}" stroke-width="2"/></svg>`;
      sample.append(name);
      key.append(sample);
      if (index < COLOURS.length) continue;
      for (const line of figure.querySelectorAll(`path[stroke="${colour}"]`))
        line.setAttribute("stroke-dasharray", dashesOf(index));
      for (const shape of figure.querySelectorAll(`[fill="${colour}"]`)) shape.setAttribute("fill-opacity", "0.3");
    }
  }

  private element(tag: string, ...children: (Node | string)[]): Node {
    const element: Node = this.document.createElement(tag);
    element.append(...children);
    return element;
  }
}
