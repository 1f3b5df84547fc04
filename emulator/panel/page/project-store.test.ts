import { expect, test } from "vitest";
import { ProjectStore } from "./project-store.js";

const project = { files: [{ name: "a.fl", text: "main." }], goal: "main", settings: { ius: 2 } };

function storeOf(items: Record<string, string>) {
  return {
    getItem: (key) => items[key] ?? null,
    setItem: (key, value) => void (items[key] = value),
    removeItem: (key) => delete items[key],
    key: (index) => Object.keys(items)[index],
    length: Object.keys(items).length,
  };
}

test("format 1 is read, and what is damaged is passed over", () => {
  const items = {
    "pie64.1.open": '{"title":"a.fl","own":true}',
    "pie64.1.program.a.fl": '{"files":[{"name":"a.fl","text":"main."}],"goal":"main","settings":{"ius":2}}',
    "pie64.1.program.cut": '{"files":[',
    "pie64.1.program.odd": '{"files":[null],"goal":"","settings":{}}',
  };
  const store = new ProjectStore(() => storeOf(items));
  expect(store.lastOpen()).toEqual({ draft: { title: "a.fl", own: true, project } });
  expect([store.load("cut"), store.load("odd")]).toEqual([undefined, undefined]);
  expect(store.newDraft("a.fl", project).title).toBe("a.fl");
  expect(store.newDraft("a.fl", { ...project, goal: "other" }).title).toBe("a.fl (2)");
});

test("the view that release 0.2 kept inside a program is read, and a new one leaves the program alone", () => {
  const stored = JSON.stringify({ ...project, sight: { view: "code", iu: 1 } });
  const items = { "pie64.1.program.a.fl": stored };
  const store = new ProjectStore(() => storeOf(items));
  expect(store.load("a.fl")).toEqual({ title: "a.fl", own: true, project, selection: { view: "code", iu: 1 } });
  store.saveSelection("a.fl", { view: "heap", iu: 0 });
  expect([store.load("a.fl")!.selection!.view, items["pie64.1.program.a.fl"]]).toEqual(["heap", stored]);
});

test("a browser that forbids storage is reported, and keeps programs while the page is open", () => {
  const store = new ProjectStore(() => {
    throw new Error("forbidden");
  });
  const draft = store.newDraft("a.fl", project);
  expect(store.save(draft)).toBe(false);
  expect(store.titles()).toEqual(["a.fl"]);
  expect(store.load("a.fl")).toEqual(draft);
});
