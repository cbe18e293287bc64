/**
 * Helps V8 with its registers. It keeps loads and stores in order, but puts off arithmetic until a store needs it. In
 * long straight-line code it would load every operand first, and spill them all. So a value that is read much later is
 * stored at once, which pins its arithmetic in place, and is loaded again where it is read.
 */
import type { Local, Statement, Value } from "../../kernel/ir.js";
import { valuesRead } from "../../kernel/passes/prune.js";

export interface Parking {
  /** Before the statement: the locals that are read from memory from now on. */
  readonly leaving: Local[];
  /** After it: the locals whose place is free again, and the one to store. */
  readonly ending: Local[];
  pinned?: Local;
}

/** For how many statements a value stays in its register, and how many loads may wait for a store. */
const NEAR = 3;
const MOST_WAITING = 8;
const SHORTEST_BLOCK = 24;

function visit(value: Value, act: (leaf: Value) => void): void {
  if ("args" in value) for (const arg of value.args) visit(arg, act);
  else if (value.kind === "lookup") visit(value.bits, act);
  act(value);
}

function visitStatement(statement: Statement, act: (leaf: Value) => void): void {
  for (const value of valuesRead(statement)) visit(value, act);
  if ("body" in statement) for (const inner of statement.body) visitStatement(inner, act);
}

export function planParking(body: readonly Statement[]): Parking[] {
  const plan = body.map((): Parking => ({ leaving: [], ending: [] }));
  if (body.length < SHORTEST_BLOCK) return plan;
  const lastRead = new Map<Value, number>();
  for (const [i, statement] of body.entries())
    visitStatement(statement, (value) => value.kind === "local" && lastRead.set(value, i));

  let waiting = 0;
  body.forEach((statement, i) => {
    if (statement.kind !== "define" || statement.mutable) {
      waiting = 0;
      return;
    }
    visit(statement.value, ({ kind }) => {
      if (kind === "load" || kind === "number" || kind === "local") waiting++;
    });
    const { local } = statement;
    const last = lastRead.get(local) ?? i;
    if (last <= i || (last <= i + NEAR && waiting <= MOST_WAITING)) return;
    waiting = 0;
    (plan[i] as Parking).pinned = local;
    if (last > i + NEAR) plan[i + NEAR + 1]?.leaving.push(local);
    plan[last]?.ending.push(local);
  });
  return plan;
}

/** The constants of a small innermost loop, if they fit in registers beside its work. */
export function loopConstants(body: readonly Statement[]): number[] {
  if (body.some(({ kind }) => kind !== "define" && kind !== "store" && kind !== "when")) return [];
  const found = new Set<number>();
  const note = (value: Value): void => {
    if (value.kind === "number") found.add(value.value);
    if (value.kind !== "formula") return;
    for (const part of [...value.formula.body.map((definition) => definition.value), value.formula.result])
      visit(part, note);
  };
  for (const statement of body) if (statement.kind !== "when") visitStatement(statement, note);
  return found.size <= 9 ? [...found] : [];
}
