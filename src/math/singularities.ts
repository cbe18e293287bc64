/**
 * Removes the 0/0 of gate rates such as (V + 10)/(exp((V + 10)/10) - 1), and of GHK currents. A factor g(u) that
 * vanishes with u is written u·(g(u)/u), where the quotient is smooth, and u is cancelled against the other factors.
 */
import {
  ADD,
  add,
  and,
  DIV,
  div,
  le,
  lt,
  MUL,
  mul,
  ne,
  polynomial,
  product,
  SELECT,
  SUB,
  select,
  sub,
} from "./arithmetic.js";
import { type Factor, isProduct, linearForm, liner, type Product, productForm, ratioOf, repeatsOf } from "./forms.js";
import { abs, EXP, exp, PHI1 } from "./functions.js";
import { apply, type Expr, FALSE, ONE, operandsOf } from "./graph.js";
import { preciseLn } from "./precise.js";
import { bottomUp, rewriter } from "./traverse.js";

interface Vanishing {
  readonly u: Expr;
  /** (g(u)/u) to the power 1 or -1. */
  readonly quotient: (power: number) => Expr;
}

/** u/(eᵘ - 1). The series and the formula are both good to about 4e-15 where they meet. */
function bernoulli(u: Expr): Expr {
  const series = sub(polynomial(mul(u, u), [1, 1 / 12, -1 / 720, 1 / 30240]), mul(0.5, u));
  return select(lt(abs(u), 1 / 16), series, div(u, sub(exp(u), 1)));
}

function vanishing(factor: Expr): Vanishing | undefined {
  if (factor.kind !== "apply") return undefined;
  const { cubic } = factor.op;
  if (cubic) {
    const u = factor.args[0] as Expr;
    const quotient = (power: number): Expr =>
      select(lt(abs(u), 1e-4), add(1, mul(power * cubic, mul(u, u))), power > 0 ? div(factor, u) : div(u, factor));
    return { u, quotient };
  }
  if ((factor.op !== ADD && factor.op !== SUB) || factor.args.some((arg) => operandsOf(arg, ADD))) return undefined;
  const [first, second, third] = [...linearForm(factor)].sort(([a], [b]) => Number(a === ONE) - Number(b === ONE));
  if (!first || !second || third || !(first[1] * second[1] < 0)) return undefined;
  // c·eᵃ - d·eᵇ = d·eᵇ·(e^(a - b + ln(c/d)) - 1), where b may be 0.
  const [a, b] = [operandsOf(first[0], EXP)?.[0], second[0] === ONE ? 0 : operandsOf(second[0], EXP)?.[0]];
  if (!a || b === undefined) return undefined;
  const [u, size] = [add(sub(a, b), preciseLn(-first[1] / second[1])), mul(-second[1], second[0])];
  return { u, quotient: (power) => (power > 0 ? mul(size, apply(PHI1, u)) : div(bernoulli(u), size)) };
}

function multiplied({ coefficient, factors }: Product): Expr {
  const side = (power: number): Expr => product(factors.filter((f) => f.power === power).map(({ base }) => base));
  return div(mul(coefficient, side(1)), side(-1));
}

/** Multiplies by u^power, if each factor of u that varies cancels one of the product's. */
function cancel(from: Product, u: Expr, power: number, varies: (expr: Expr) => boolean): Product | undefined {
  const form = productForm(u);
  const factors = [...from.factors];
  let coefficient = from.coefficient * form.coefficient ** power;
  let cancelled = false;
  for (const factor of form.factors) {
    const sign = factor.power * power > 0 ? 1 : -1;
    const form = linearForm(factor.base);
    const ratios = factors.map((other) => (other.power === sign ? undefined : ratioOf(form, linearForm(other.base))));
    const at = ratios.findIndex((ratio) => ratio !== undefined);
    if (at >= 0) {
      coefficient *= (ratios[at] as number) ** sign;
      factors.splice(at, 1);
      cancelled ||= factor.power === 1 && varies(factor.base);
    } else factors.push({ base: factor.base, power: sign });
  }
  return cancelled ? { coefficient, factors } : undefined;
}

/** What a factor before it can be taken into. */
const BRACKETS = new Set([ADD, SUB, SELECT]);

/** A function that removes singularities. `varies` tells whether an expression can pass through zero in a run. */
export function regulariser(varies: (expr: Expr) => boolean): (expr: Expr) => Expr {
  /** How many sums lie between a node and the nearest factor that may vanish. */
  const distance = bottomUp<number>((node, below) => {
    if (vanishing(node)) return 0;
    if (repeatsOf(node)) return below[0] as number;
    if (node.kind !== "apply") return Number.POSITIVE_INFINITY;
    return Math.min(...below) + (isProduct(node) ? 0 : BRACKETS.has(node.op) ? 1 : Number.POSITIVE_INFINITY);
  });

  const removeFrom = (form: Product, depth: number): Expr | undefined => {
    const without = (at: number, ...more: Factor[]): Factor[] => [...form.factors.toSpliced(at, 1), ...more];
    const finish = (rest: Product): Expr => removeFrom(rest, depth) ?? multiplied(rest);
    const zeros = form.factors.flatMap((factor, at) => {
      const zero = vanishing(factor.base);
      return zero ? { ...zero, at, power: factor.power } : [];
    });
    for (const { u, quotient, at, power } of zeros) {
      const rest = cancel({ ...form, factors: without(at) }, u, power, varies);
      if (rest) return mul(finish(rest), quotient(power));
    }
    // Two such factors may cancel each other: (e²ᵘ - 1)/(eᵘ - 1).
    for (const above of zeros.filter(({ power }) => power > 0)) {
      for (const below of zeros.filter(({ power }) => power < 0)) {
        const ratio = cancel(productForm(above.u), below.u, -1, varies);
        if (!ratio) continue;
        const factors = [...form.factors.filter((_, at) => at !== above.at && at !== below.at), ...ratio.factors];
        const rest = finish({ coefficient: form.coefficient * ratio.coefficient, factors });
        return mul(rest, above.quotient(1), below.quotient(-1));
      }
    }
    // The zero may also stand before a bracket: V·(a/(1 - e⁻ᵘ) + b/(1 - e⁻ᵛ)).
    for (const [at, { base, power }] of form.factors.entries()) {
      if (power < 0 || base.kind !== "apply" || !BRACKETS.has(base.op)) continue;
      if (distance(base) === 0 || distance(base) > depth) continue;
      const kept = base.op === SELECT ? 1 : 0;
      const terms = base.args.slice(kept).map((term) => {
        const { coefficient, factors } = productForm(term);
        return { coefficient: form.coefficient * coefficient, factors: without(at, ...factors) };
      });
      const removed = terms.map((term) => removeFrom(term, depth - 1));
      if (removed.some(Boolean)) {
        return apply(base.op, ...base.args.slice(0, kept), ...terms.map((term, i) => removed[i] ?? multiplied(term)));
      }
    }
    return undefined;
  };

  // In (aV + b)/(exp(cV + d) - 1) the zeros may meet only for some values of the parameters, so the run decides.
  const lineOf = liner(varies);
  const removeIfAligned = (node: Expr, { coefficient, factors }: Product): Expr | undefined => {
    for (const divisor of factors) {
      const zero = divisor.power < 0 ? vanishing(divisor.base) : undefined;
      const below = zero && lineOf(zero.u);
      if (!zero || !below?.term) continue;
      for (const factor of factors) {
        const above = lineOf(factor.base);
        if (factor.power < 0 || above.term !== below.term) continue;
        const [ad, bc] = [mul(above.slope, below.offset), mul(above.offset, below.slope)];
        const aligned = and(le(abs(sub(ad, bc)), mul(8 * Number.EPSILON, abs(ad))), ne(below.slope, 0));
        if (aligned === FALSE) continue;
        const others = { coefficient, factors: factors.filter((f) => f !== divisor && f !== factor) };
        const rest = removeIfAligned(multiplied(others), others) ?? multiplied(others);
        return select(aligned, mul(div(above.slope, below.slope), rest, zero.quotient(-1)), node);
      }
    }
    return undefined;
  };

  const DEEPEST = 2;
  return rewriter((node) => {
    const multiplies = node.kind === "apply" && (node.op === MUL || node.op === DIV);
    if (!multiplies || distance(node) > DEEPEST) return undefined;
    const form = productForm(node);
    return removeFrom(form, DEEPEST) ?? removeIfAligned(node, form);
  });
}
