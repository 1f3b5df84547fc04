import { expect, test } from "vitest";
import { program, visit } from "../checks/kits/browser.testkit.js";
import { PATIENT } from "../checks/kits/machine.testkit.js";
import { FIELD_NAMES, TYPING_LINK, typeInMidText } from "../checks/kits/typing.testkit.js";

test.for(FIELD_NAMES)("keys type, delete, select, undo and redo in %s", PATIENT, async (field) => {
  const user = await visit(TYPING_LINK);
  const { page } = user;
  await typeInMidText(
    {
      keys: (...keys) => user.keys(...keys),
      type: (text) => user.type(text),
      click: (selector) => page.click(selector),
      evaluate: (script) => page.evaluate(script),
    },
    field,
  );
});

test("an input method composes text in the middle of a line, while the page redraws", PATIENT, async () => {
  const user = await visit(program("main :- write('', _).\n"));
  const session = await user.page.context().newCDPSession(user.page);
  await user.page.click(".cm-content");
  await user.keys("Control+Home", "End", ...Array<string>(6).fill("ArrowLeft"));
  for (const text of ["n", "に", "にh", "にほ", "にほん", "日本"]) {
    await session.send("Input.imeSetComposition", { text, selectionStart: text.length, selectionEnd: text.length });
    // Longer than the pause after which the program is loaded anew.
    await user.page.waitForTimeout(500);
  }
  await session.send("Input.insertText", { text: "日本" });
  await user.type("go");
  expect(await user.page.textContent(".cm-line")).toBe("main :- write('日本go', _).");
});
