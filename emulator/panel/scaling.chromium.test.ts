import { expect, test } from "vitest";
import { program, visit } from "../checks/kits/browser.testkit.js";
import { PATIENT } from "../checks/kits/machine.testkit.js";

const TEXT = `main :- list(40, L), call_at(walk(L), 1), call_at(walk(L), 2).
list(0, L) :- L = [].
list(#N, L) :- L = [N|T], M is N - 1, list(M, T).
walk([]).
walk([_|T]) :- walk(T).
`;

test("the scaling view gives a tested verdict, and a hot spot leads to its clause", PATIENT, async () => {
  const user = await visit(program(TEXT, { "set.ius": 16 }));
  await user.tab("Scaling");
  await user.sees("#verdict", /work 124 reductions, span 43.*Too little parallelism.*confirms the verdict/);
  expect(await user.page.locator(".stacks > div").count()).toBe(16);
  await user.page.locator("#hot-spots button").first().click();
  await user.type("% ");
  await user.sees(".cm-line", "% list(#N, L)");
});
