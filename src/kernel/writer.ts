import { add, and, not, or, select, sum } from "../math/arithmetic.js";
import { convert, type Expr, FALSE, type Operand, TRUE, toExpr } from "../math/graph.js";
import { flattener } from "./flatten.js";
import type { Counter, Int, Local, Parameter, Program, Routine, Statement, Table, Value } from "./ir.js";
import { Layout } from "./layout.js";
import { commentText, Names } from "./names.js";
import { prune } from "./passes/prune.js";
import { isElementwise } from "./passes/wide.js";
import { fuser, type Label } from "./section.js";
import { addressOf, type Cell, cellOf, plus, Vector } from "./vector.js";

export type Loop = Extract<Statement, { kind: "for" }>;

interface Frame {
  readonly name: string;
  readonly names: Names;
  readonly parameters: readonly Parameter[];
  body: Statement[];
}

export const NO_LABELS: ReadonlyMap<Expr, Label> = new Map();
/** Loops of so few rounds are written out. */
const UNROLLED = 3;
const CHAINS = 4;

/** Writes a kernel, statement by statement. Expressions are those of `math/`, over cells. */
export class Writer extends Layout {
  private readonly routines: Routine[] = [];
  protected frame: Frame = { name: "", names: new Names(this.names), parameters: [], body: [] };

  /** A value as it is now, whatever later happens to the cells that it reads. */
  let(name: string, value: Operand): Expr {
    const expr = toExpr(value);
    return expr.kind === "constant" ? expr : this.define(name, expr, false);
  }

  variable(name: string, initial: Operand): Cell {
    return this.define(name, toExpr(initial), true);
  }

  /** Sets a variable or a cell of the workspace, in the lanes of `mask`. The workspace holds truth as 0 and 1. */
  set(target: Cell, operand: Operand, mask: Expr = TRUE): void {
    if (mask === FALSE) return;
    const value = convert(operand, target.type);
    const masked = target.type === "real" ? select(mask, value, target) : or(and(mask, value), and(not(mask), target));
    if (masked === target) return;
    const [flat] = this.values([masked]) as [Value];
    if (target.source.kind === "local") this.emit({ kind: "assign", local: target.source, value: flat });
    else this.emit({ kind: "store", address: addressOf(target), value: flat });
  }

  /** Adds 1 in the lanes of `mask`. */
  count(counter: Cell, mask: Expr): void {
    this.set(counter, add(counter, mask));
  }

  /** Sets every element. */
  fill(target: Vector, value: (index: Int) => Operand, mask: Expr = TRUE): void {
    const lanes = this.let("lanes", mask);
    this.range(0, target.length, (i) => this.set(target.at(i), value(i), lanes), target.padded);
  }

  copy(target: Vector, source: Vector, mask: Expr = TRUE): void {
    this.fill(target, (i) => source.at(i), mask);
  }

  /** Combines a value from each of `count` elements. */
  reduce(name: string, count: number, initial: Operand, combine: (soFar: Expr, index: Int) => Expr): Expr {
    const total = this.variable(name, initial);
    this.each(count, (i) => this.set(total, combine(total, i)));
    return total;
  }

  /** A sum in four chains, which need not wait for one another. */
  total(name: string, count: number, term: (index: Int) => Expr): Expr {
    const rounds = Math.floor(count / CHAINS);
    const chains = Array.from({ length: rounds > 1 ? CHAINS : 1 }, () => this.variable(name, 0));
    const done = rounds > 1 ? rounds * CHAINS : 0;
    this.each(done / CHAINS, (i) => {
      for (const [n, chain] of chains.entries()) this.set(chain, add(chain, term(plus(n * rounds, i))));
    });
    const [first] = chains as [Cell];
    this.range(done, count, (i) => this.set(first, add(first, term(i))));
    return this.let(name, sum(chains));
  }

  scatter(target: Cell, shift: Expr, value: Expr, mask: Expr): void {
    const [flatShift, flatValue, flatMask] = this.values([shift, value, mask]) as [Value, Value, Value];
    this.emit({ kind: "scatter", address: addressOf(target), shift: flatShift, value: flatValue, mask: flatMask });
  }

  interpolate({ address, length }: Vector, table: Table, terms: number, row: Expr, fraction: Expr): void {
    const [flatRow, flatFraction] = this.values([row, fraction]) as [Value, Value];
    this.emit({ kind: "interpolate", address, columns: length, table, terms, row: flatRow, fraction: flatFraction });
  }

  /** Runs `body` if any lane needs it. It must do no harm to the others. */
  when(mask: Expr, body: () => void): void {
    if (mask === FALSE) return;
    const [flat] = this.values([convert(mask, "truth")]) as [Value];
    this.emit({ kind: "when", mask: flat, body: this.nested(body) });
  }

  /** Like `when`, for a body that depends on what follows it. Give the body later, from within the same routine. */
  whenLater(mask: Expr): (body: () => void) => void {
    const statements: Statement[] = [];
    this.emit({ kind: "when", mask: this.values([mask])[0] as Value, body: statements });
    return (body) => statements.push(...this.nested(body));
  }

  /** Repeats `body` until it leaves through `exit`. */
  loop(body: () => void): void {
    this.emit({ kind: "loop", body: this.nested(body) });
  }

  exit(on: "any" | "none", mask: Expr): void {
    this.emit({ kind: "exit", on, mask: this.values([convert(mask, "truth")])[0] as Value });
  }

  each(count: Int, body: (index: Int) => void): void {
    this.range(0, count, body);
  }

  /** From `from` up to, and without, `to`. With `padded`, rounds past the end do no harm. */
  range(from: Int, to: Int, body: (index: Int) => void, padded = false): void {
    if (typeof from === "number" && typeof to === "number" && to - from <= (padded ? 1 : UNROLLED)) {
      for (let i = from; i < to; i++) body(i);
      return;
    }
    const counter: Counter = { kind: "counter", name: this.frame.names.claim("i") };
    const statements = this.nested(() => body(counter));
    this.emitLoop({
      kind: "for",
      counter,
      from,
      to,
      body: statements,
      wide: padded && isElementwise(statements, counter),
    });
  }

  /**
   * A function that emits a call. The routine is written at its first call, so an unused one costs nothing.
   * `lengths` names the vectors that it takes.
   */
  routine<Name extends string = never>(
    name: string,
    purpose: string,
    lengths: Readonly<Record<Name, number>>,
    body: (vectors: Record<Name, Vector>) => void,
  ): (vectors: Record<Name, Vector>) => void {
    const keys = Object.keys(lengths) as Name[];
    const variants = new Map<string, Routine>();
    return (vectors) => {
      const variant = keys.map((key) => vectors[key].padded).join();
      const routine =
        variants.get(variant) ??
        this.build(
          name,
          purpose,
          (names) => keys.map((key) => ({ kind: "parameter", name: names.claim(key) })),
          (parameters) => {
            const entries = keys.map((key, i) => [
              key,
              new Vector({ base: parameters[i] as Parameter, index: 0 }, lengths[key], vectors[key].padded),
            ]);
            body(Object.fromEntries(entries));
          },
        );
      variants.set(variant, routine);
      this.emit({ kind: "call", routine, args: keys.map((key) => vectors[key].address) });
    };
  }

  /** A routine that takes nothing. */
  procedure(name: string, purpose: string, body: () => void): () => void {
    const call = this.routine(name, purpose, {}, body);
    return () => call({});
  }

  /** The program whose entry does `body`. */
  finish(purpose: string, body: () => void): Program {
    this.build("advance", purpose, () => [], body);
    this.placePools();
    const { traits, members, regions, size, tables, routines } = this;
    return { traits, members, regions, size, tables, formulas: [...this.formulas.values()], routines };
  }

  protected build(
    wish: string,
    purpose: string,
    declare: (names: Names) => readonly Parameter[],
    body: (parameters: readonly Parameter[]) => void,
  ): Routine {
    const outer = this.frame;
    const name = this.names.claim(wish);
    const names = new Names(this.names);
    const parameters = declare(names);
    this.frame = { name, names, parameters, body: [] };
    body(parameters);
    const routine = { name, purpose: commentText(purpose), parameters, body: prune(this.frame.body) };
    this.routines.push(routine);
    this.frame = outer;
    return routine;
  }

  private define(name: string, value: Expr, mutable: boolean): Cell {
    const [flat] = this.values([value]) as [Value];
    const local: Local = { kind: "local", name: this.frame.names.claim(name), type: value.type };
    this.emit({ kind: "define", local, value: flat, mutable });
    return cellOf(name, local, value.type);
  }

  protected values(plain: readonly Expr[]): Value[] {
    const roots = this.traits.fusedMultiplyAdd ? plain.map(fuser(plain)) : plain;
    return roots.map(this.flattener(roots, NO_LABELS));
  }

  protected flattener(roots: readonly Expr[], labels: ReadonlyMap<Expr, Label>): (root: Expr) => Value {
    const { names } = this.frame;
    const formula = (name: string) => this.formula(name);
    return flattener(roots, labels, { names, formula, tableOf: this.tableOf, define: (d) => this.emit(d) });
  }

  private nested(body: () => void): Statement[] {
    const outer = this.frame.body;
    const inner: Statement[] = [];
    this.frame.body = inner;
    body();
    this.frame.body = outer;
    return inner;
  }

  protected emit(statement: Statement): void {
    this.frame.body.push(statement);
  }

  protected emitLoop(loop: Loop): void {
    this.emit(loop);
  }
}
