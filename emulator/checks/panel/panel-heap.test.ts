/** The pictures of the heap against what the firmware does, and the lessons that are made of them. */
import { describe, expect, it } from "vitest";
import { built, imageOf, openFirmware, PATIENT, ROOT, startMachine } from "../kits/machine.testkit.js";
import type { HeapPicture } from "../../debugger/views/heap/picture.js";
import { layOut } from "../../panel/page/views/heap-layout.js";
import type { Image } from "../../toolchain/image.js";

const { Debugger } = built<typeof import("../../debugger/debugger.js")>("debugger/debugger.js");
const { complete } = built<typeof import("../../debugger/timeline.js")>("debugger/timeline.js");
const { HeapCamera } = built<typeof import("../../debugger/views/heap/camera.js")>("debugger/views/heap/camera.js");
const { LESSONS, planCourse } = built<typeof import("../../panel/lessons/course.js")>("panel/lessons/course.js");
const { compileProject } = built<typeof import("../../panel/worker/projects.js")>("panel/worker/projects.js");
const { codeDetail } = built<typeof import("../../panel/worker/code-frames.js")>("panel/worker/code-frames.js");
const { makeCatalogue } = built<typeof import("../../node/panel/catalogue.js")>("node/panel/catalogue.js");
const { firmware, settings } = makeCatalogue(openFirmware());

const lessonImage = (id: string) => compileProject(LESSONS.find((each) => each.id === id)!.project, firmware).image!;

function sit(image: Image) {
  const core = new Debugger(startMachine(image).run);
  const camera = new HeapCamera(core);
  const at = (clock: number, around?: { iu: number; address: number }) => {
    complete(core.goto(clock));
    camera.aim(around);
    return camera.picture();
  };
  return { core, at };
}

const objects = ({ boxes }: HeapPicture) => boxes.filter(({ kind }) => kind !== "entry");

describe("the lessons", PATIENT, () => {
  it.each(LESSONS.map(({ id }) => id))("find every moment of %s, in order", (id) => {
    const course = planCourse(
      LESSONS.find((each) => each.id === id)!,
      lessonImage(id),
    );
    expect(course.filter(({ missed, text }) => missed || text.includes("?"))).toEqual([]);
    const clocks = course.map(({ clock }) => clock);
    expect(clocks).toEqual([...new Set(clocks)].sort((a, b) => a - b));
  });

  it("say so if a moment does not come", () => {
    const lesson = LESSONS.find(({ id }) => id === "page-count")!;
    const project = { ...lesson.project, settings: { ...lesson.project.settings, "gc.realtime": false } };
    expect(planCourse(lesson, compileProject(project, firmware).image!).at(-1)!.missed).toBe(true);
  });
});

describe("a picture of the heap", PATIENT, () => {
  it("follows every clock of a global collection, and foretells where each object ends up", () => {
    const image = lessonImage("marking");
    const start = planCourse(
      LESSONS.find(({ id }) => id === "marking")!,
      image,
    )[0].clock;
    const { core, at } = sit(image);
    const pictures = [at(start)];
    while (pictures.at(-1)!.collecting) pictures.push(at(core.clock + 1));
    const [first, [last, after]] = [objects(pictures[0]), pictures.slice(-2).map(objects)];
    const places = (boxes: typeof first) => boxes.map(({ kind, iu, address }) => [kind, iu, address]);
    expect(places(last)).toEqual(places(after));
    expect(places(last)).not.toEqual(places(first));
    expect(last.map(({ cells }) => cells.map(({ text }) => text))).toEqual(
      after.map(({ cells }) => cells.map(({ text }) => text)),
    );

    const strayed = pictures
      .slice(0, -1)
      .flatMap((picture, clock) =>
        objects(picture).flatMap(({ cells }, box) =>
          cells.flatMap(({ arrow }, cell) =>
            arrow?.kind === "mended" && arrow.box !== first[box].cells[cell].arrow?.box ? [[clock, box, cell]] : [],
          ),
        ),
      );
    expect(strayed).toEqual([]);
    // A camera that jumps into the collection sees what one that has walked through it does.
    for (const share of [0.9, 0.5, 0.2]) {
      const offset = Math.floor(share * pictures.length);
      expect(sit(image).at(start + offset)).toEqual(pictures[offset]);
    }
  });

  const collectors = settings
    .find(({ key }) => key === "gc.collector")
    ?.choices?.map((name) => [`gc.collector=${name}`]) ?? [[]];
  it.each([...collectors.map((set) => [4, 14, set] as const), [64, 8, ["preset=unired2"]] as const])(
    "can be taken and laid out all through a run on %i IUs with %i pages, %j",
    (ius, lms, set) => {
      const small = ["page.words=256", "lmem.words=32768", "gc.every=3000", ...set];
      const { core, at } = sit(
        imageOf({
          files: [`${ROOT}/programs/queens.fl`],
          goal: "queens(5, N)",
          ius: `${ius}`,
          lms: `${lms}`,
          set: small,
        }),
      );
      const word = { iu: 0, address: core.scene.image.map.firstPage * 256 + 9 };
      let drawn = 0;
      for (let turn = 0; turn < 60 && !core.outcome; turn++) {
        const picture = at(core.clock + 307, turn % 2 ? word : undefined);
        const { boxes, width, height } = layOut(picture);
        const ends = picture.boxes.flatMap(({ id, cells }) => [id, ...cells.flatMap(({ arrow }) => arrow?.box ?? [])]);
        expect(ends.filter((id) => !boxes.has(id))).toEqual([]);
        expect(width * height).toBeGreaterThanOrEqual(0);
        expect(codeDetail(core).listing.instructions.length).toBeGreaterThan(0);
        drawn += boxes.size;
      }
      expect(drawn).toBeGreaterThan(100);
    },
  );
});
