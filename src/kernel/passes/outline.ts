/**
 * Keeps every routine under a size, whatever its control flow. Runs of statements move into routines of their own, and
 * the locals and counters that several of these share move into the workspace. The arithmetic stays as it is.
 */
import type { Address, Counter, Int, Local, Program, Region, Routine, Statement, Value } from "../ir.js";

/** The most that a statement can take without its body, also if its locals and counters move into the workspace. */
export type Measure = (statement: Statement) => number;

type Variable = Local | Counter;
type Body = readonly Statement[];

export function sizeOf(body: Body, measure: Measure): number {
  return body.reduce((sum, s) => sum + measure(s) + ("body" in s ? sizeOf(s.body, measure) : 0), 0);
}

/** Whether it can leave the loop that it is in. Such a statement cannot move into another routine. */
export const leaves = (statement: Statement): boolean =>
  statement.kind === "exit" || (statement.kind === "when" && statement.body.some(leaves));

/** The routine and its pieces, callees first. They still share locals. */
function divide(routine: Routine, limit: number, measure: Measure): Routine[] {
  const { name, parameters } = routine;
  const args = parameters.map((base) => ({ base, index: 0 }));
  const callSize = measure({ kind: "call", routine, args });
  const pieces: Routine[] = [];

  const gather = (body: Body): Statement[] => {
    const result: Statement[] = [];
    let run: Statement[] = [];
    let size = 0;
    const close = (): void => {
      if (size <= 2 * callSize) result.push(...run);
      else {
        const piece = { name: `cs_${name}_${pieces.length + 1}`, purpose: `A part of ${name}.`, parameters, body: run };
        pieces.push(piece);
        result.push({ kind: "call", routine: piece, args });
      }
      [run, size] = [[], 0];
    };
    for (const statement of body) {
      const statementSize = sizeOf([statement], measure);
      if (leaves(statement) || size + statementSize > limit) close();
      if (leaves(statement)) result.push(statement);
      else {
        run.push(statement);
        size += statementSize;
      }
    }
    close();
    return result;
  };

  const fit = (body: Body, room: number): Body => {
    if (sizeOf(body, measure) <= room) return body;
    let fitted = body.map((s) => ("body" in s ? { ...s, body: fit(s.body, leaves(s) ? 0 : limit - measure(s)) } : s));
    for (let before = -1; pieces.length > before && sizeOf(fitted, measure) > room; ) {
      before = pieces.length;
      fitted = gather(fitted);
    }
    return fitted;
  };

  const body = fit(routine.body, limit);
  return [...pieces, { ...routine, body }];
}

/** Rewrites a body so that each variable that has a home lives there. `homeOf` sees every mention of a variable. */
function rehouse(body: Body, homeOf: (v: Variable) => Address | undefined, callee: (r: Routine) => Routine): Body {
  const number = (value: number): Value => ({ kind: "number", value });
  const address = ({ base, index }: Address): Address => ({ base, index: int(index) });
  const int = (i: Int): Int => {
    if (typeof i === "number") return i;
    if (i.kind === "entry") return { ...i, index: int(i.index) };
    if (i.kind === "stored") return { ...i, address: address(i.address) };
    if (i.kind !== "counter") return { ...i, left: int(i.left), right: int(i.right) };
    const home = homeOf(i);
    return home ? { kind: "stored", address: home } : i;
  };
  const value = (v: Value): Value => {
    if (v.kind === "load") return { ...v, address: address(v.address) };
    if (v.kind === "integer") return { ...v, value: int(v.value) };
    if (v.kind === "listed") return { ...v, index: int(v.index) };
    if (v.kind === "lookup") return { ...v, bits: value(v.bits) };
    if (v.kind !== "local") return "args" in v ? { ...v, args: v.args.map(value) } : v;
    const home = homeOf(v);
    if (!home) return v;
    const load: Value = { kind: "load", address: home };
    return v.type === "real" ? load : { kind: "instruction", op: "neq", args: [load, number(0)] };
  };
  const statement = (s: Statement): Statement => {
    switch (s.kind) {
      case "define":
      case "assign": {
        const [home, given] = [homeOf(s.local), value(s.value)];
        if (!home) return { ...s, value: given };
        const indicator: Value = { kind: "instruction", op: "if", args: [given, number(1), number(0)] };
        return { kind: "store", address: home, value: s.local.type === "real" ? given : indicator };
      }
      case "store":
        return { ...s, address: address(s.address), value: value(s.value) };
      case "scatter":
        return { ...s, address: address(s.address), shift: value(s.shift), value: value(s.value), mask: value(s.mask) };
      case "interpolate":
        return { ...s, address: address(s.address), row: value(s.row), fraction: value(s.fraction) };
      case "when":
        return { ...s, mask: value(s.mask), body: s.body.map(statement) };
      case "loop":
        return { ...s, body: s.body.map(statement) };
      case "exit":
        return { ...s, mask: value(s.mask) };
      case "for": {
        const home = homeOf(s.counter);
        const loop = { ...s, from: int(s.from), to: int(s.to), body: s.body.map(statement) };
        if (!home) return loop;
        const publish: Statement = { kind: "store", address: home, value: { kind: "integer", value: s.counter } };
        return { ...loop, wide: false, body: [publish, ...loop.body] };
      }
      case "call":
        return { ...s, routine: callee(s.routine), args: s.args.map(address) };
      case "team":
        return { ...s, routines: s.routines.map(callee), args: s.args.map(address) };
    }
  };
  return body.map(statement);
}

function sharedAmong(family: readonly Routine[]): Set<Variable> {
  const owners = new Map<Variable, Routine>();
  const shared = new Set<Variable>();
  for (const routine of family) {
    const note = (variable: Variable): undefined => {
      if ((owners.get(variable) ?? routine) !== routine) shared.add(variable);
      owners.set(variable, routine);
    };
    rehouse(routine.body, note, (callee) => callee);
  }
  return shared;
}

/** For targets that run one routine at a time on a workspace. */
export function outline(program: Program, limit: number, measure: Measure): Program {
  const regions = [...program.regions];
  const routines = new Map<string, Routine>();
  const latest = (callee: Routine): Routine => routines.get(callee.name) ?? callee;
  let { size } = program;
  for (const [n, routine] of program.routines.entries()) {
    const family = divide(routine, limit, measure);
    const homes = new Map<Variable, Address>();
    for (const variable of family.length > 1 ? sharedAmong(family) : []) {
      const base: Region = { kind: "region", name: `cs_${variable.name}_in${n}`, offset: size++, length: 1 };
      regions.push(base);
      homes.set(variable, { base, index: 0 });
    }
    for (const member of family) {
      routines.set(member.name, { ...member, body: rehouse(member.body, (variable) => homes.get(variable), latest) });
    }
  }
  return { ...program, regions, size, routines: [...routines.values()] };
}
