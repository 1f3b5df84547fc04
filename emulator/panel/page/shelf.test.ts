import { expect, test } from "vitest";
import { Shelf } from "./shelf.js";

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
  const shelf = new Shelf(() => storeOf(items));
  expect(shelf.lastOpen()).toEqual({ title: "a.fl", own: true, project });
  expect([shelf.take("cut"), shelf.take("odd")]).toEqual([undefined, undefined]);
  expect(shelf.admit("a.fl", project).title).toBe("a.fl");
  expect(shelf.admit("a.fl", { ...project, goal: "other" }).title).toBe("a.fl (2)");
});

test("a browser that forbids storage is reported, and keeps programs while the page is open", () => {
  const shelf = new Shelf(() => {
    throw new Error("forbidden");
  });
  const draft = shelf.admit("a.fl", project);
  expect(shelf.keep(draft)).toBe(false);
  expect(shelf.titles()).toEqual(["a.fl"]);
  expect(shelf.take("a.fl")).toEqual(draft);
});
