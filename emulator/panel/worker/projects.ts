/** From a project to an image, and from a snapshot's image back to a project. */
import { LIBRARY } from "../../language/origin.js";
import { PRELUDE } from "../../language/prelude.js";
import { loadProgram } from "../../language/program.js";
import { type Source, SourceError } from "../../language/source.js";
import { ConfigError, makeConfig } from "../../toolchain/config.js";
import { buildImage, type Firmware, type Image } from "../../toolchain/image.js";
import { planMemory } from "../../toolchain/memory-map.js";
import type { Problem, Project } from "../protocol.js";

const FIRMWARE_ROOT = "firmware";
/** What the loader calls the query's text. */
const GOAL = "--goal";

export function firmwareOf(files: readonly Source[]): Firmware {
  const sources = files.map(({ name, text }) => ({ name: `${FIRMWARE_ROOT}/${name}`, text }));
  return { root: FIRMWARE_ROOT, read: (path) => sources.find(({ name }) => name === path) };
}

function errorProblem({ files }: Project, { place: { source, line, column }, reason }: SourceError): Problem {
  const file = source.name;
  if (files.some(({ name }) => name === file))
    return { severity: "error", message: reason, place: { file, line, column } };
  return { severity: "error", message: `${file === GOAL ? "In the goal" : `${file}:${line}`}: ${reason}` };
}

function warningProblem({ files }: Project, warning: string): Problem {
  const [, file, line, column, message = warning] = /^(.*?):(\d+):(\d+): warning: (.*)/.exec(warning) ?? [];
  const known = files.some(({ name }) => name === file);
  return { severity: "warning", message, place: known ? { file, line: +line, column: +column } : undefined };
}

/** There is an image unless there is an error. */
export function compileProject(project: Project, firmware: Firmware): { image?: Image; problems: Problem[] } {
  try {
    const program = loadProgram(project.files, project.goal.trim() === "" ? "main" : project.goal);
    const image = buildImage(program, firmware, makeConfig(project.settings));
    return { image, problems: program.warnings.map((warning) => warningProblem(project, warning)) };
  } catch (error) {
    if (error instanceof ConfigError) return { problems: [{ severity: "error", message: error.message }] };
    if (!(error instanceof SourceError)) throw error;
    return { problems: [error, ...error.others].map((each) => errorProblem(project, each)) };
  }
}

/** An image has the memory's sizes worked out. Those that would come out alike are left out, so that code may grow. */
function settingsOf({ config, map, unired }: Image): Project["settings"] {
  const { lms, "gc.reservePages": reserve, ...chosen } = config;
  const candidates: Record<string, number>[] = [{}, { lms }];
  const sizes = candidates.find((stated) => {
    const plan = planMemory({ ...chosen, ...stated }, map, unired.words.length);
    return plan.lms === lms && plan.reservePages === reserve;
  });
  const standard: Readonly<Record<string, unknown>> = makeConfig();
  const changed = Object.entries(chosen).filter(([key, value]) => value !== standard[key]);
  return { ...Object.fromEntries(changed), ...(sizes ?? { lms, "gc.reservePages": reserve }) };
}

export function projectOf(image: Image): Project {
  const sources = [...new Set(image.compilation.places.flatMap((place) => place?.source ?? []))];
  const files = sources.filter(({ name }) => ![GOAL, PRELUDE.name, LIBRARY].includes(name));
  return {
    files: files.length > 0 ? files : [{ name: "snapshot.fl", text: "" }],
    goal: sources.find(({ name }) => name === GOAL)?.text ?? "main",
    settings: settingsOf(image),
  };
}
