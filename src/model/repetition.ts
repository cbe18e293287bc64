/** CellML's resets are repeated while they are active, until nothing changes. Some can be seen never to get there. */
import { type Warn, warning } from "../diagnostics/diagnostic.js";
import { present } from "../diagnostics/error.js";
import { AFFINE, degreeIn } from "../math/affine.js";
import { derivative } from "../math/differentiate.js";
import type { Expr, Sym } from "../math/graph.js";
import { containing, substituter, symbolsIn } from "../math/traverse.js";
import type { Block } from "../structure/blocks.js";
import type { Reset } from "./model.js";
import { targetsOf } from "./resets.js";

/** Marks the resets whose value is affine in their own variable, while no reset can move their test. */
export function withEndlessMarked(resets: readonly Reset[], blocks: readonly Block[], warn: Warn): readonly Reset[] {
  if (!resets.some(({ repetition }) => repetition)) return resets;
  const targets = new Set<Expr>(targetsOf(resets).map(({ symbol }) => symbol));
  const values = new Map<Sym, Expr>();
  const put = substituter(values);
  const moves = containing((node) => targets.has(node));
  for (const block of blocks) {
    if (block.kind === "assignment") values.set(present(block.unknowns[0]), put(block.value));
    else if (block.equations.some(({ left, right }) => moves(put(left)) || moves(put(right))))
      for (const unknown of block.unknowns) targets.add(unknown);
  }
  const warned = new Set<Sym>();
  return resets.map((reset) => {
    const { variable, value: written } = present(reset.changes[0]);
    const [target, value] = [variable.symbol, put(written)];
    const changing = symbolsIn([value]).filter((symbol) => targets.has(symbol));
    if (moves(put(reset.trigger)) || !changing.includes(target)) return reset;
    if (!warned.has(target))
      warn(
        warning(
          `this reset of ${target.name} stays active after it is applied, and its value depends on ${target.name}`,
          {
            place: reset.place,
            cause: "CellML repeats it until nothing changes. If that would never end, it is applied once",
          },
        ),
      );
    warned.add(target);
    const isAffine = changing.length === 1 && degreeIn((node) => node === target)(value) === AFFINE;
    return isAffine && derivative(value, target).kind === "constant" ? { ...reset, repetition: "endless" } : reset;
  });
}
