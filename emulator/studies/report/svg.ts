/** A plot as a file of its own, with the title, key and caption that a page has around it. */
import type * as Plot from "@observablehq/plot";

const LINE = 16;
const CHARACTER = 6.5;
const SAMPLE = 40;

interface Series {
  readonly name: string;
  readonly colour: string;
  readonly dashes: string;
}

const entity = (character: string): string => `&#${character.codePointAt(0)};`;

function text(x: number, y: number, content: string): string {
  return `<text x="${x}" y="${y}">${content.replace(/[<>&]/g, entity)}</text>`;
}

function wrap(content: unknown, width: number): string[] {
  return String(content ?? "").match(new RegExp(`\\S.{0,${Math.floor(width / CHARACTER)}}(?=\\s|$)|\\S+`, "g")) ?? [];
}

/** The result is ASCII. */
export function standaloneSvg(plot: string, options: Plot.PlotOptions, key: readonly Series[]): string {
  const width = Math.ceil(Math.max(options.width!, ...key.map(({ name }) => SAMPLE + CHARACTER * name.length)));
  let y = 0;
  const lines = (content: unknown): string[] => wrap(content, width - LINE).map((line) => text(4, (y += LINE), line));
  const parts = [...lines(options.title), `<g transform="translate(0 ${(y += LINE / 2)})">${plot}</g>`];
  y += options.height!;
  for (const { name, colour, dashes } of key) {
    const sample = `<path d="M4 ${y + LINE - 4}h30" stroke="${colour}" stroke-width="2" stroke-dasharray="${dashes}"/>`;
    parts.push(sample, text(SAMPLE, (y += LINE), name));
  }
  parts.push(...lines(options.caption));
  const size = `width="${width}" height="${y + LINE / 2}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="12">${parts.join("")}</svg>\n`
    .replace(/var\(--series-\d+, (#\w+)\)/g, "$1") // few programs but browsers know variables
    .replace(/[^\P{Cc}\n]/gu, " ")
    .replace(/\P{ASCII}/gu, entity);
}
