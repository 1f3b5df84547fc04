/** The value at a place that several paths lead to, such as the end of a function with several returns. */
import { Untranslatable } from "./definitions.js";
import { deeper, type Flow } from "./flow.js";
import { constant, held, Quantity } from "./numbers.js";
import { Choice, NOTHING, type Value } from "./values.js";
import { type Code, set, Type } from "./wasm.js";

/** `body` ends each path by calling `give`. */
export function join(flow: Flow, body: (give: (value: Value) => void) => void): Value {
  const paths: { value: Value; code: Code[] }[] = [];
  let { depth } = flow;
  flow.block((end) =>
    body((value) => {
      if (!flow.reachable) return;
      const path = { value, code: [] };
      paths.push(path);
      depth = deeper(depth, flow.depth);
      flow.emit(path.code);
      flow.jump(end);
    }),
  );
  flow.depth = depth;
  if (paths.length <= 1) return paths[0]?.value ?? constant(0);

  const values = paths.map(({ value }) => value);
  if (values.every((value) => value instanceof Choice && value.first === undefined)) return NOTHING;
  if (!values.every((value) => value instanceof Quantity)) throw new Untranslatable("a choice between objects");
  if (values.every((value) => value.constant !== undefined && value.constant === values[0].constant)) return values[0];
  const [low, full] = [flow.local(Type.Integer), flow.local(Type.Float)];
  paths.forEach(({ code }, path) => code.push(set(low, values[path].low), set(full, values[path].exact)));
  const least = Math.min(...values.map((value) => value.least));
  const most = Math.max(...values.map((value) => value.most));
  return held(low, full, least, most);
}
