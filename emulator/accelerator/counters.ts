/** What the syntax of a loop says about its counter. */
import type { AnyNode, Expression } from "acorn";

const ONE = { type: "Literal", value: 1 };

function isNamed(node: AnyNode, name: string): boolean {
  return node.type === "Identifier" && node.name === name;
}

/** The counter's next value, if the update is one like `at++` or `at += 2`. */
export function stepOf(update: Expression, name: string): Expression | undefined {
  if (update.type !== "UpdateExpression" && update.type !== "AssignmentExpression") return undefined;
  const [left, right] = update.type === "UpdateExpression" ? [update.argument, ONE] : [update.left, update.right];
  const operator = update.operator.slice(0, -1);
  if (operator === "" || !isNamed(left, name)) return undefined;
  return { type: "BinaryExpression", operator, left, right } as Expression;
}

export function assigns(part: unknown, name: string): boolean {
  if (typeof part !== "object" || part === null) return false;
  const node = part as AnyNode;
  if (node.type === "UpdateExpression" && isNamed(node.argument, name)) return true;
  if (node.type === "AssignmentExpression" && isNamed(node.left, name)) return true;
  return Object.values(part).some((each) => assigns(each, name));
}
