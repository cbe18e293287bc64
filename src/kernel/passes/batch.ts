import { present } from "../../diagnostics/error.js";
import type { Apply, Expr } from "../../math/graph.js";
import { bottomUp, withOperands } from "../../math/traverse.js";
import { rewritten, type Section, type Store } from "../section.js";
import type { Vector } from "../vector.js";

/** Independent calls of one function, to be made in a loop once their operands are stored. */
export interface Batch {
  readonly op: Apply["op"];
  readonly stores: readonly Store[];
  readonly operands: readonly Vector[];
  readonly results: Vector;
}

/**
 * Takes these calls out of a section, in batches that need only earlier ones. For one cell a batch fills the vector
 * lanes that a population would. The section that is left reads their results.
 */
export function batchCalls(
  section: Section,
  calls: readonly Apply[],
  allocate: (name: string, length: number) => Vector,
): { batches: Batch[]; rest: Section } {
  const taken = new Set<Expr>(calls);
  const levelOf = bottomUp<number>((node, levels) => Math.max(0, ...levels) + Number(taken.has(node)));
  const groups = new Map<string, Apply[]>();
  // The slower functions go first, so that they overlap with the work for the others.
  for (const call of calls.toSorted((a, b) => levelOf(a) - levelOf(b) || b.op.id - a.op.id)) {
    const key = `${levelOf(call)} ${call.op.id}`;
    if (!groups.get(key)?.push(call)) groups.set(key, [call]);
  }

  const results = new Map<Expr, Expr>();
  const rewrite = bottomUp(withOperands, results);
  const batches = [...groups.values()].map((members): Batch => {
    const { op, args } = present(members[0]);
    const operands = args.map(() => allocate(`${op.name}_operand`, members.length));
    const vector = allocate(`${op.name}_result`, members.length);
    const stores = members.flatMap((call, i) =>
      call.args.map((arg, n): Store => [present(operands[n]).at(i), rewrite(arg)]),
    );
    for (const [i, call] of members.entries()) results.set(call, vector.at(i));
    return { op, stores, operands, results: vector };
  });
  return { batches, rest: batches.length > 0 ? rewritten(section, rewrite) : section };
}
