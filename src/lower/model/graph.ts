import { present } from "../../diagnostics/error.js";
import type { Builder } from "../../kernel/builder.js";
import type { Label } from "../../kernel/section.js";
import type { Vector } from "../../kernel/vector.js";
import { neg, sub } from "../../math/arithmetic.js";
import { differentiator, FLAT, type Gradient, seeds } from "../../math/differentiate.js";
import type { Equation } from "../../math/equation.js";
import { evaluator } from "../../math/evaluate.js";
import { type Expr, type Sym, ZERO } from "../../math/graph.js";
import { regulariser } from "../../math/singularities.js";
import { withStrictRemainders, withStrictValues } from "../../math/strict.js";
import { containing, expander, invariants, substituter, symbolsIn } from "../../math/traverse.js";
import type { Block } from "../../structure/blocks.js";
import type { Pattern } from "../../structure/elimination.js";
import { dominantRows } from "../../structure/pivots.js";
import { type Tearing, type Torn, tear } from "../../structure/tearing.js";

export interface SparseMatrix {
  readonly pattern: Pattern;
  readonly entries: readonly Expr[];
}

/** Unknowns that need a solver. In the graph they are cells, which the solver fills. */
export type Loop =
  | {
      readonly kind: "linear";
      readonly matrix: SparseMatrix;
      readonly sides: readonly (readonly Expr[])[];
      readonly solutions: readonly Vector[];
    }
  | {
      readonly kind: "nonlinear";
      readonly matrix: SparseMatrix;
      readonly residuals: readonly Expr[];
      readonly solutions: readonly [Vector];
      readonly tears: readonly Sym[];
      /** First guesses for the last of the tears, in terms of the others. */
      readonly estimates: readonly Expr[];
    };

/** What gives the tangents in an expression their meaning: see `math/tangent.ts`. */
export interface Differentials {
  /** A function that puts the chain rule in their place, in expressions over a graph's cells. */
  resolver(graph: BlockGraph): (expr: Expr) => Expr;
  /** The cell that this one is a tangent of, and is placed with. */
  ownerOf(cell: Expr): Expr | undefined;
}

export interface GraphOptions {
  readonly tearing: Tearing;
  /** A value that a cell might have. It guides choices that affect only speed. */
  typical(cell: Expr): number;
  unitsOf(symbol: Sym): string | undefined;
  /** Whether a cell keeps its value throughout a run. */
  fixed(cell: Expr): boolean;
  /** A last rewrite of every expression. `solving` holds the unknowns of the loop that it is part of. */
  readonly transform?: ((expr: Expr, solving: ReadonlySet<Expr>) => Expr) | undefined;
  readonly differentials?: Differentials | undefined;
}

/** May give a term, or the unknowns of a loop, columns of their own in the place of their gradients. */
export interface Sharing {
  term(node: Expr, gradient: Gradient): Gradient | undefined;
  /** `partials` are those of the residuals, by so many `inputs`. */
  loop(
    unknowns: readonly Expr[],
    matrix: SparseMatrix,
    partials: readonly Gradient[],
    inputs: number,
  ): Gradient[] | undefined;
}

export function sparse(gradients: readonly Gradient[], size = gradients.length): SparseMatrix {
  const found = gradients.flatMap((gradient, row) =>
    [...gradient]
      .filter(([column, value]) => column < size && value !== ZERO)
      .sort(([a], [b]) => a - b)
      .map(([column, value]) => ({ row, column, value })),
  );
  return {
    pattern: { size, rows: found.map(({ row }) => row), columns: found.map(({ column }) => column) },
    entries: found.map(({ value }) => value),
  };
}

export function inputsOf(loop: Loop): Expr[] {
  return [...loop.matrix.entries, ...(loop.kind === "linear" ? loop.sides.flat() : loop.residuals)];
}

/** Sorted blocks as one expression graph over cells: assignments are put in place, and each other block is a loop. */
export class BlockGraph {
  readonly labels = new Map<Expr, Label>();
  private readonly loops = new Map<Expr, Loop>();
  /** A loop comes after those that it reads. */
  private readonly ranks = new Map<Loop, number>();
  /** The residuals of each block's loop, in terms of its own cells. */
  private readonly residuals = new Map<Loop, readonly Expr[]>();
  private readonly values: Map<Sym, Expr>;
  private readonly finish: (expr: Expr) => Expr;
  private solving: ReadonlySet<Expr> = new Set();

  constructor(
    private readonly k: Builder,
    blocks: readonly Block[],
    given: ReadonlyMap<Sym, Expr>,
    private readonly options: GraphOptions,
  ) {
    this.values = new Map(given);
    const put = substituter(this.values);
    const regularise = regulariser(containing((node) => node.kind === "symbol" && !options.fixed(node)));
    const expand = expander();
    const { transform = (expr) => expr } = options;
    const [strictValues, strictRemainders] = [withStrictValues(), withStrictRemainders()];
    // The conditions that remove singularities and mend remainders come last, because they are no switches.
    this.finish = (expr) => strictRemainders(expand(regularise(transform(strictValues(expand(expr)), this.solving))));
    const resolve = options.differentials?.resolver(this) ?? ((expr) => expr);
    this.value = (expr) => resolve(this.finish(put(expr)));

    for (const [symbol, value] of given) this.label(symbol, value);
    for (const block of blocks) {
      if (block.kind === "assignment") this.assign(present(block.unknowns[0]), put(block.value));
      else this.addLoop(block, put);
    }
  }

  /** An expression over the blocks' unknowns and the given symbols, in terms of cells. */
  readonly value: (expr: Expr) => Expr;

  knows(expr: Expr): boolean {
    return symbolsIn([expr]).every((symbol) => this.values.has(symbol));
  }

  /** The loops that must be solved before `roots` can be evaluated, in order. */
  loopsUnder(roots: readonly Expr[]): Loop[] {
    const found = new Set<Loop>();
    const visit = (exprs: readonly Expr[]): void => {
      for (const cell of this.loops.size > 0 ? symbolsIn(exprs) : []) {
        const loop = this.loops.get(cell);
        if (loop) found.add(loop);
      }
    };
    visit(roots);
    for (const loop of found) visit(inputsOf(loop));
    return [...found].sort((a, b) => present(this.ranks.get(a)) - present(this.ranks.get(b)));
  }

  /** `roots`, and all that their loops evaluate. */
  readonly withLoops = (roots: readonly Expr[]): Expr[] => [...roots, ...this.loopsUnder(roots).flatMap(inputsOf)];

  /** The indices of the elements of `vector` that `roots` depend on. */
  elementsRead(roots: readonly Expr[], vector: Vector): number[] {
    const read = new Set(
      symbolsIn(this.withLoops(roots)).map((cell) => this.options.differentials?.ownerOf(cell) ?? cell),
    );
    return vector.cells().flatMap((cell, i) => (read.has(cell) ? i : []));
  }

  /** Gradients by `cells`. */
  gradients(roots: readonly Expr[], cells: readonly Sym[], sharing?: Sharing): Gradient[] {
    return this.differentiator(seeds(cells), sharing)(roots);
  }

  /**
   * A function that gives gradients, from those of the given cells. Through a loop F(y, x) = 0 they follow from
   * ∂F/∂y·y' = -∂F/∂x, which is one more loop.
   */
  differentiator(seedOf: (cell: Sym) => Gradient, sharing?: Sharing): (roots: readonly Expr[]) => Gradient[] {
    const solved = new Map<Expr, Gradient>();
    const ofCell = (cell: Sym): Gradient => solved.get(cell) ?? seedOf(cell);
    const total = differentiator(ofCell, { replace: sharing?.term.bind(sharing) });
    const entered = new Set<Loop>();
    const enter = (loop: Loop): void => {
      entered.add(loop);
      const [residuals, unknowns] = [present(this.residuals.get(loop)), present(loop.solutions[0]).cells()];
      const solvedHere = new Set<Expr>(unknowns);
      const inputs = invariants(
        residuals,
        containing((node) => solvedHere.has(node)),
      );
      const partials = residuals.map(differentiator(ofCell, { known: new Map(inputs.map((x) => [x, total(x)])) }));
      const keys = [...new Set(partials.flatMap((gradient) => [...gradient.keys()]))];
      const slopes = sharing?.loop(unknowns, loop.matrix, partials, keys.length) ?? this.solveFor(loop, partials, keys);
      for (const [i, cell] of unknowns.entries()) solved.set(cell, present(slopes[i]));
    };
    return (roots) => {
      for (const loop of this.loopsUnder(roots)) if (!entered.has(loop)) enter(loop);
      return roots.map((root) => (root.kind === "constant" ? FLAT : total(root)));
    };
  }

  private solveFor({ matrix }: Loop, partials: readonly Gradient[], keys: readonly number[]): Gradient[] {
    const sides = keys.map((key) => partials.map((gradient) => neg(gradient.get(key) ?? 0)));
    const solutions = keys.map(() => this.k.vector("loop_slope", partials.length));
    this.register({ kind: "linear", matrix, sides, solutions });
    return partials.map((_, i) => new Map(keys.map((key, n) => [key, present(solutions[n]).at(i)])));
  }

  private label(symbol: Sym, raw: Expr): void {
    const value = this.finish(raw);
    if (value.kind !== "constant" && !this.labels.has(value))
      this.labels.set(value, { name: symbol.name, units: this.options.unitsOf(symbol) });
  }

  private assign(unknown: Sym, raw: Expr): void {
    this.values.set(unknown, raw);
    if (raw.kind === "apply") this.label(unknown, raw);
  }

  private register(loop: Loop): void {
    this.ranks.set(loop, this.ranks.size);
    for (const solution of loop.solutions) for (const cell of solution.cells()) this.loops.set(cell, loop);
  }

  private addLoop(block: Block, put: (expr: Expr) => Expr): void {
    const { tearing } = this.options;
    const torn: Torn<Equation> =
      block.kind === "linear"
        ? { tears: block.unknowns, inner: [], estimated: [], residuals: block.equations }
        : tear(block, tearing);
    const { tears } = torn;
    const solution = this.k.vector("loop", tears.length);
    const cells = solution.cells();
    this.solving = new Set(cells);
    for (const [i, unknown] of tears.entries()) this.values.set(unknown, solution.at(i));
    for (const { unknown, value } of torn.inner) this.assign(unknown, put(value));
    const written = torn.residuals.map(({ left, right }) => this.value(sub(left, right)));
    const estimates = this.chained(torn.estimated);
    this.solving = new Set();

    const gradients = written.map(differentiator(seeds(cells)));
    // A stage's matrix is near the identity as it is.
    const order = block.unknowns.some(tearing.trusted) ? [...gradients.keys()] : this.pivotOrder(gradients);
    const residuals = order.map((row) => present(written[row]));
    const matrix = sparse(order.map((row) => present(gradients[row])));
    const atZero = substituter(new Map(cells.map((cell) => [cell, ZERO])));
    const loop: Loop =
      block.kind === "linear"
        ? { kind: "linear", matrix, sides: [residuals.map((residual) => neg(atZero(residual)))], solutions: [solution] }
        : { kind: "nonlinear", matrix, residuals, solutions: [solution], tears, estimates };
    this.register(loop);
    this.residuals.set(loop, residuals);
  }

  /** Each value with those before it put in place. */
  private chained(estimated: Torn<Equation>["estimated"]): Expr[] {
    const earlier = new Map<Expr, Expr>();
    const put = substituter(earlier);
    for (const { unknown, value } of estimated) earlier.set(this.value(unknown), put(this.value(value)));
    return [...earlier.values()];
  }

  private pivotOrder(gradients: readonly Gradient[]): number[] {
    const typical = evaluator(this.options.typical, (same) => same);
    const sizeOf = (slope: Expr): number => Math.abs(typical(slope)) || 0;
    return dominantRows(gradients.map((row) => new Map([...row].map(([column, slope]) => [column, sizeOf(slope)]))));
  }
}
