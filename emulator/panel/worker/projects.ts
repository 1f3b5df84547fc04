/** From a project to an image, and from a snapshot's image back to a project. */
import { LIBRARY } from "../../language/origin.js";
import { PRELUDE } from "../../language/prelude.js";
import { loadProgram } from "../../language/program.js";
import { dialectOf, type Source, SourceError } from "../../language/source.js";
import { configure } from "../../toolchain/collectors/folder.js";
import type { Snapshot } from "../../run/snapshot/snapshot.js";
import { ConfigError, makeConfig } from "../../toolchain/config.js";
import { ADDED_COLLECTORS } from "../../toolchain/firmware.js";
import { buildImage, type Firmware, type Image } from "../../toolchain/image.js";
import { planMemory } from "../../toolchain/memory-map.js";
import { inPanelTerms } from "../advice.js";
import type { Problem, Project } from "../protocol.js";

const FIRMWARE_ROOT = "firmware";
/** What the loader calls the query's text. */
const GOAL = "--goal";

/** Advice that only a user of the command line can follow. `languageProblem` takes its place. */
const RENAMING = /[;,]? if this is [^;]*name the file.*/;

/** Of two files with one name, the first counts. */
function firmwareOf(files: readonly Source[]): Firmware {
  const sources = files.map(({ name, text }) => ({ name: `${FIRMWARE_ROOT}/${name}`, text }));
  return {
    root: FIRMWARE_ROOT,
    read: (path) => sources.find(({ name }) => name === path),
    list: (folder) =>
      sources.flatMap(({ name }) => (name.startsWith(`${folder}/`) ? name.slice(folder.length).split("/")[1] : [])),
    locate: (path) => `${FIRMWARE_ROOT}/${ADDED_COLLECTORS}/${path.replace(/^\.\//, "")}`,
  };
}

function errorProblem({ files }: Project, { place: { source, line, column }, reason }: SourceError): Problem {
  const own = files.some(({ name }) => name === source.name);
  const inFirmware = !own && source.name.startsWith(`${FIRMWARE_ROOT}/`);
  const file = inFirmware ? source.name.slice(FIRMWARE_ROOT.length + 1) : source.name;
  if (own || inFirmware)
    return { severity: "error", message: inPanelTerms(reason.replace(RENAMING, "")), place: { file, line, column } };
  return {
    severity: "error",
    message: `${file === GOAL ? "In the goal" : `${file}:${line}`}: ${inPanelTerms(reason)}`,
  };
}

function warningProblem({ files }: Project, warning: string): Problem {
  const [, file, line, column, message = warning] = /^(.*?):(\d+):(\d+): warning: (.*)/.exec(warning) ?? [];
  const known = files.some(({ name }) => name === file);
  return {
    severity: "warning",
    message: inPanelTerms(message),
    place: known ? { file, line: +line, column: +column } : undefined,
  };
}

function reads(files: readonly Source[]): boolean {
  try {
    loadProgram(files);
    return true;
  } catch (error) {
    if (error instanceof SourceError) return false;
    throw error;
  }
}

/** The page has no way to rename a file, so it offers to if the text is in the other language. */
function languageProblem({ files }: Project, error: SourceError): Problem[] {
  const index = files.findIndex(({ name }) => name === error.place.source.name);
  if (index < 0) return [];
  const { name: from, text } = files[index];
  const guarded = /^:- *module\b/m.test(text) ? ["KL1", ".kl1"] : ["GHC", ".ghc"];
  const [language, extension] = dialectOf(files[index]) === "fleng" ? guarded : ["FLENG", ".fl"];
  const to = from.replace(/\.\w*$/, "") + extension;
  const likely =
    [error, ...error.others].some(({ reason }) => RENAMING.test(reason)) ||
    reads(files.with(index, { name: to, text }));
  if (!likely || files.some(({ name }) => name === to)) return [];
  return [{ severity: "error", message: `This looks like ${language}.`, rename: { from, to, language } }];
}

/** By their paths within the firmware's folder. Of an older snapshot, only those that hold instructions are known. */
function firmwareRead({ firmwareSources, unired, nip, sparc }: Image): Source[] {
  const sources = firmwareSources ?? [unired, nip, sparc].flatMap(({ places }) => places.map(({ source }) => source));
  const texts = new Map(sources.map(({ name, text }) => [name, text]));
  const root = `${FIRMWARE_ROOT}/`;
  return [...texts].flatMap(([name, text]) => (name.startsWith(root) ? { name: name.slice(root.length), text } : []));
}

function unusedEdits({ firmware = [] }: Project, image: Image): Problem[] {
  const read = new Set(firmwareRead(image).map(({ name }) => name));
  const message = "this edited file is not in use with this program and these settings";
  return firmware
    .filter(({ name }) => !read.has(name))
    .map(({ name }) => ({ severity: "warning", message, place: { file: name, line: 1, column: 1 } }));
}

export function sameBits(one: Image, other: Image): boolean {
  const bits = ({ data, unired, nip, sparc }: Image): string => [data, unired.words, nip.words, sparc.words].join(";");
  return bits(one) === bits(other);
}

/** There is an image unless there is an error. */
export function compileProject(project: Project, shipped: readonly Source[]): { image?: Image; problems: Problem[] } {
  try {
    const wraps = project.settings["arithmetic.wrap"] === true;
    const program = loadProgram(project.files, project.goal.trim() === "" ? "main" : project.goal, {
      wraps,
      argv: project.argv,
    });
    const firmware = firmwareOf([...(project.firmware ?? []), ...shipped]);
    const image = buildImage(program, firmware, configure(project.settings, firmware));
    const warnings = program.warnings.map((warning) => warningProblem(project, warning));
    return { image, problems: [...unusedEdits(project, image), ...warnings] };
  } catch (error) {
    if (error instanceof ConfigError)
      return { problems: [{ severity: "error", message: inPanelTerms(error.message) }] };
    if (!(error instanceof SourceError)) throw error;
    return {
      problems: [
        ...languageProblem(project, error),
        ...[error, ...error.others].map((each) => errorProblem(project, each)),
      ],
    };
  }
}

/** An image has the memory's sizes worked out. Those that would come out alike are left out, so that code may grow. */
function settingsOf({ config, map, unired, collector }: Image): Project["settings"] {
  const { lms, "gc.reservePages": reserve, ...chosen } = config;
  const candidates: Record<string, number>[] = [{}, { lms }];
  const sizes = candidates.find((stated) => {
    const plan = planMemory({ ...chosen, ...stated }, map, unired.words.length);
    return plan.lms === lms && plan.reservePages === reserve;
  });
  const standard: Readonly<Record<string, unknown>> = makeConfig({}, collector.settings);
  const changed = Object.entries(chosen).filter(([key, value]) => value !== standard[key]);
  return { ...Object.fromEntries(changed), ...(sizes ?? { lms, "gc.reservePages": reserve }) };
}

function programOf(image: Image): Project {
  const sources = [...new Set(image.compilation.places.flatMap((place) => place?.source ?? []))];
  const files = sources.filter(({ name }) => ![GOAL, PRELUDE.name, LIBRARY].includes(name));
  return {
    files: files.length > 0 ? files : [{ name: "snapshot.fl", text: "" }],
    goal: sources.find(({ name }) => name === GOAL)?.text ?? "main",
    settings: settingsOf(image),
    ...(image.argv?.length && { argv: image.argv }),
  };
}

/** It is `exact` if it builds the same run. One from another release seldom does, and then gets today's firmware. */
export function projectOf(
  { image, received, verify }: Snapshot,
  shipped: readonly Source[],
): { project: Project; exact: boolean } {
  const input = received && new TextDecoder("utf-8", { ignoreBOM: true }).decode(Uint8Array.from(received.bytes));
  const plain = { ...programOf(image), ...(input && { input }), ...(verify && { verify }) };
  const firmware = firmwareRead(image).filter(
    ({ name, text }) => shipped.find((each) => each.name === name)?.text !== text,
  );
  const project = [...(firmware.length > 0 ? [{ ...plain, firmware, hooks: true as const }] : []), plain].find(
    (each) => {
      const built = compileProject(each, shipped).image;
      return built && sameBits(built, image);
    },
  );
  const isText = new TextEncoder().encode(input).join() === (received?.bytes.join() ?? "");
  const added = firmware.filter(({ name }) => name.startsWith(`${ADDED_COLLECTORS}/`));
  const nearest = added.length > 0 ? { ...plain, firmware: added, hooks: true as const } : plain;
  return { project: project ?? nearest, exact: project !== undefined && isText };
}
