import { present } from "../diagnostics/error.js";
import { conditionBound } from "../math/conditioning.js";
import { derivative } from "../math/differentiate.js";
import type { Equation } from "../math/equation.js";
import { type Expr, type Sym, ZERO } from "../math/graph.js";
import { postOrder } from "../math/traverse.js";
import { matchingOf } from "./blocks.js";
import { isolate, residualOf } from "./isolate.js";

export interface Tearing {
  /** The unknowns to tear first, all at once. */
  preferred(unknown: Sym): boolean;
  /** The unknowns that are in the block only because a scheme is implicit. Any scheme evaluates those as written. */
  trusted(unknown: Sym): boolean;
}

export interface Isolated<E> {
  readonly unknown: Sym;
  readonly value: Expr;
  readonly equation: E;
}

/** Given the tears, the inner unknowns follow by assignment, so Newton needs to iterate on the tears alone. */
export interface Torn<E> {
  readonly tears: readonly Sym[];
  readonly inner: readonly Isolated<E>[];
  /** Tears that an equation gives too, but not accurately: it serves for a first guess. Each follows those it reads. */
  readonly estimated: readonly Isolated<E>[];
  /** As many as there are tears. */
  readonly residuals: readonly E[];
}

/** An inner unknown's relative error may be this many times that of the tears. */
const MOST_MAGNIFICATION = 64;

/** An equation may be turned round only if that divides by a constant: anything else could be zero. */
function safelyIsolated(equation: Equation, unknown: Sym): Expr | undefined {
  const opaque = postOrder([equation.left, equation.right]).some(
    (n) => n.kind === "apply" && !n.op.value && !n.op.expand,
  );
  const value = opaque ? undefined : isolate(equation, unknown);
  if (!value) return undefined;
  const slope = derivative(residualOf(equation), unknown);
  return slope.kind === "constant" && slope !== ZERO ? value : undefined;
}

type Block<E> = { readonly equations: readonly E[]; readonly unknowns: readonly Sym[] };

/** Greedy tearing (Cellier and Kofman 2006, section 7.4): all that can be isolated, in order, and the tears for that. */
function isolateGreedily<E extends Equation>({ equations, unknowns }: Block<E>, preferred: Tearing["preferred"]) {
  const open = matchingOf(equations, unknowns).rows.map((columns) => new Set(columns.map((c) => present(unknowns[c]))));
  const readers = new Map(unknowns.map((unknown) => [unknown, [] as number[]]));
  open.forEach((symbols, row) => {
    for (const symbol of symbols) readers.get(symbol)?.push(row);
  });

  const tears: Sym[] = [];
  const isolated: Isolated<E>[] = [];
  const remaining = new Set(unknowns);
  /** Equations with one unknown left: those that have it alone on the left, and the others. */
  const [explicit, implicit] = [[] as number[], [] as number[]];
  const enqueue = (row: number): void => {
    if (open[row]?.size !== 1) return;
    const { left, right } = present(equations[row]);
    (open[row].has(left as Sym) && !postOrder([right]).includes(left) ? explicit : implicit).push(row);
  };
  const settle = (unknown: Sym): void => {
    remaining.delete(unknown);
    for (const row of present(readers.get(unknown))) {
      open[row]?.delete(unknown);
      enqueue(row);
    }
  };
  const tearAt = (unknown: Sym): void => {
    tears.push(unknown);
    settle(unknown);
  };

  for (const row of open.keys()) enqueue(row);
  unknowns.filter(preferred).forEach(tearAt);
  const mostReadFirst = unknowns
    .toSorted((a, b) => present(readers.get(b)).length - present(readers.get(a)).length)
    .values();
  while (remaining.size > 0) {
    const isExplicit = explicit.length > 0;
    const row = explicit.pop() ?? implicit.pop();
    if (row === undefined) {
      const next = present(mostReadFirst.next().value);
      if (remaining.has(next)) tearAt(next);
      continue;
    }
    const [unknown] = present(open[row]);
    const equation = present(equations[row]);
    const value = unknown && (isExplicit ? equation.right : safelyIsolated(equation, unknown));
    if (!unknown || !value) continue;
    isolated.push({ unknown, value, equation });
    settle(unknown);
  }
  return { tears, isolated };
}

/**
 * A chain of assignments can magnify the rounding of its tears without limit, however well the block as a whole is
 * conditioned. So an unknown is inner only where its condition number has a small bound. All the others are tears, which
 * Newton holds to its tolerance.
 */
export function tear<E extends Equation>(block: Block<E>, { preferred, trusted }: Tearing): Torn<E> {
  const { tears, isolated } = isolateGreedily(block, preferred);
  const conditions = new Map(block.unknowns.map((unknown) => [unknown, 1]));
  const conditionOf = conditionBound((unknown) => conditions.get(unknown) ?? 0);
  const [inner, estimated]: [Isolated<E>[], Isolated<E>[]] = [[], []];
  for (const candidate of isolated) {
    const condition = trusted(candidate.unknown) ? 1 : conditionOf(candidate.value);
    if (condition <= MOST_MAGNIFICATION) conditions.set(candidate.unknown, condition);
    (condition <= MOST_MAGNIFICATION ? inner : estimated).push(candidate);
  }

  // Each residual goes with a tear that it mentions itself, if it can: that is the pivot to hope for.
  const used = new Set(isolated.map(({ equation }) => equation));
  const left = block.equations.filter((equation) => !used.has(equation));
  const pairs = matchingOf(left, tears);
  pairs.complete();
  const spare = pairs.freeRows();
  const paired = [...pairs.rowOf].map((row) => present(left[row >= 0 ? row : present(spare.shift())]));
  return {
    tears: [...tears, ...estimated.map(({ unknown }) => unknown)],
    inner,
    estimated,
    residuals: [...paired, ...estimated.map(({ equation }) => equation)],
  };
}
