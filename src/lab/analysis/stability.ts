/** A step on Dahlquist's test equation x' = λx, at z = hλ. */
import { appliesTo, type StateClass } from "../../compose/classes.js";
import type { Call } from "../../compose/lift.js";
import { present } from "../../diagnostics/error.js";
import { mul } from "../../math/arithmetic.js";
import type { Equation } from "../../math/equation.js";
import { PHI1 } from "../../math/functions.js";
import { apply, type Expr, ONE, operandsOf, type Sym, symbol, ZERO } from "../../math/graph.js";
import { printed } from "../../math/print.js";
import { bottomUp, rewriter, substituter, symbolsIn } from "../../math/traverse.js";
import { DIAGONAL, TIME_DERIVATIVE } from "../../scheme/calls.js";
import type { Scheme } from "../../scheme/scheme.js";
import { neededFor, sortEquations } from "../../structure/blocks.js";
import { type Complex, complex, isNought, minus, modulus, NOUGHT, plus, rootsOf, times, UNIT } from "./complex.js";
import { linearSolver, SCALAR_PHI } from "./linear.js";
import { type Member, memberOf } from "./member.js";

/** The spectral radius of one step at z = re + i·im. */
export type Amplification = (re: number, im: number) => number;

/** The polynomial in ζ whose roots are the factors by which a step can multiply a solution, constant term first. */
export type Characteristic = (z: Complex) => Complex[];

const Z = symbol("z");

function answer({ op, state, vector, phi }: Call): Expr {
  if (phi) return mul(apply(SCALAR_PHI, mul(phi.step, Z), phi.index), present(vector));
  if (op === TIME_DERIVATIVE) return ZERO;
  return op === DIAGONAL ? Z : mul(Z, vector ?? state);
}

/** The equations of one class of states, with a step of 1. */
function testEquations({ scheme, equations, calls, unknowns }: Member, within: StateClass): Equation[] {
  const put: (expr: Expr) => Expr = rewriter((node) => {
    if (node.kind === "symbol") {
      const call = calls.get(node);
      return call ? put(answer(call)) : node === scheme.step ? ONE : node === scheme.time ? ZERO : undefined;
    }
    const [u] = operandsOf(node, PHI1) ?? [];
    return u && apply(SCALAR_PHI, u, 1);
  });
  const applicable = equations
    .filter((equation) => equation.shape !== "algebraics" && appliesTo(equation, within))
    .map(({ left, right }) => ({ left: put(left), right: put(right) }));
  // A variable that depends on z alone, as one that holds the diagonal, is a coefficient of the others.
  const coefficients = new Map<Sym, Expr>();
  const fold = substituter(coefficients);
  const definitions = new Map<Equation, Equation>();
  for (const block of sortEquations(applicable, unknowns).blocks) {
    if (block.kind !== "assignment" || symbolsIn([block.value]).some((s) => s !== Z && !coefficients.has(s))) continue;
    const [left, right] = [present(block.unknowns[0]), fold(block.value)];
    coefficients.set(left, right);
    definitions.set(present(block.equations[0]), { left, right });
  }
  return applicable.map(
    (equation) => definitions.get(equation) ?? { left: fold(equation.left), right: fold(equation.right) },
  );
}

/** Of a matrix of polynomials, by the first row. It has a row for each remembered variable, so it is small. */
function determinantOf([row, ...rest]: readonly Complex[][][]): Complex[] {
  if (!row) return [UNIT];
  const total: Complex[] = [];
  row.forEach((entry, column) => {
    if (entry.every(isNought)) return;
    const minor = determinantOf(rest.map((other) => other.toSpliced(column, 1)));
    for (const [i, a] of entry.entries()) {
      for (const [j, b] of minor.entries())
        total[i + j] = (column % 2 ? minus : plus)(total[i + j] ?? NOUGHT, times(a, b));
    }
  });
  return total;
}

/** Undefined for a scheme that is not linear even on the test equation. */
export function characteristicOf(member: Member, within: StateClass): Characteristic | undefined {
  const { scheme, history, unknowns } = member;
  const carried = [...new Set([scheme.input, ...member.remembered])];
  const solve = linearSolver({
    equations: testEquations(member, within),
    unknowns,
    inputs: [scheme.input, ...history.keys()],
    wanted: [scheme.output, ...carried.slice(1)],
    parameter: Z,
  });
  if (!solve) return undefined;
  const sources = [{ of: scheme.input, lag: 0 }, ...history.values()];
  // A mode has previous(v, n) = v/ζⁿ, and the output is ζ times the input. Each column is cleared of its 1/ζ.
  const depths = carried.map((variable) => Math.max(...sources.map(({ of, lag }) => (of === variable ? lag : 0))));
  const columns = sources.map(({ of }) => carried.indexOf(of));
  return (z) => {
    const { weights, determinant } = solve(z);
    const matrix = weights.map((row, i) => {
      const entries = depths.map((depth) => new Array<Complex>(depth + (i === 0 ? 2 : 1)).fill(NOUGHT));
      present(entries[i]).fill(UNIT, -1);
      sources.forEach(({ lag }, s) => {
        const column = present(columns[s]);
        const [entry, power] = [present(entries[column]), present(depths[column]) - lag];
        entry[power] = minus(present(entry[power]), present(row[s]));
      });
      return entries;
    });
    return determinantOf(matrix).map((coefficient) => times(coefficient, determinant));
  };
}

/** A formula such as (eᶻ - 1)/z has no value at 0, nor an implicit stage at its pole, so they are read just beside. */
export function modesAt(characteristic: Characteristic, z: Complex): Complex[] {
  const exact = characteristic(z);
  const sound = exact.every((coefficient) => Number.isFinite(modulus(coefficient)));
  return rootsOf(sound ? exact : characteristic(plus(z, complex(-1e-9))));
}

export function spectralRadius(characteristic: Characteristic): Amplification {
  return (re, im) => {
    const radius = Math.max(0, ...modesAt(characteristic, complex(re, im)).map(modulus));
    return Number.isNaN(radius) ? Number.POSITIVE_INFINITY : radius;
  };
}

/**
 * Of a family it is the highest member's, unless `order` names another, and with groups it is the worst group's.
 * It is NaN everywhere for a scheme that is not linear on the test equation.
 */
export function amplificationOf(scheme: Scheme, order?: number): Amplification {
  const member = memberOf(scheme, order);
  const parts = member.classes.map((within) => {
    const characteristic = characteristicOf(member, within);
    return characteristic ? spectralRadius(characteristic) : () => Number.NaN;
  });
  return (re, im) => Math.max(...parts.map((part) => part(re, im)));
}

/** R(z) as the equations give it, for a scheme without history whose equations can each be solved in turn. */
export function stabilityFormula(member: Member, within: StateClass): string | undefined {
  const { input, output } = member.scheme;
  const { blocks } = neededFor(sortEquations(testEquations(member, within), member.unknowns).blocks, [output]);
  const values = new Map([[input, ONE as Expr]]);
  const put = substituter(values);
  // Text repeats what the graph shares, and can double with each stage.
  const length = bottomUp<number>((_, args) => args.reduce((sum, argLength) => sum + argLength, 1));
  for (const block of blocks) {
    if (block.kind !== "assignment") return undefined;
    values.set(present(block.unknowns[0]), put(block.value));
  }
  const formula = put(output);
  return member.history.size === 0 && length(formula) < 200 ? printed(formula) : undefined;
}
