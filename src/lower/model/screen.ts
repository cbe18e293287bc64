/** A few quantities that stand for all of a model's features, and are cheap enough to look at in every step. */
import { ADD, DIV, div, MUL, mul, SELECT, sub } from "../../math/arithmetic.js";
import { derivative } from "../../math/differentiate.js";
import { liner } from "../../math/forms.js";
import { abs, COSH, EXP, exp, min, operandOfPhi1, POW, SINH, SQRT, TANH } from "../../math/functions.js";
import { type Apply, type Expr, ONE, type Sym } from "../../math/graph.js";
import { signFinder } from "../../math/signs.js";
import { bottomUp, symbolsIn } from "../../math/traverse.js";
import { type Feature, type Features, feature, LONGEST, merged } from "./features.js";

/** While none of these moves far, no feature does. */
export interface Screen {
  /** Each stands for the exponents and angles that are affine in it, and has the largest of their slopes as its weight. */
  readonly terms: readonly Feature[];
  /** Exponents that are much steeper than the others of their term. One of the `edges` makes no peak on its own. */
  readonly steep: readonly Feature[];
  readonly edges: readonly Feature[];
  /** The weight of these is the relative change that they may make. The `sums` are harmless if they only rise or fall. */
  readonly positives: readonly Feature[];
  readonly factors: readonly Feature[];
  readonly sums: readonly Feature[];
}

/** So many exponents of a term may stand apart, if they are so many times steeper than the rest. */
const [MOST_STEEP, STEEPER] = [4, 2];

interface Part extends Feature {
  /** Whether it belongs to a term of a sum, and so must be positive. */
  readonly inSum: boolean;
}

/** Whether `exponent` reaches each of the roots along one path at most, through functions that only rise or fall. */
function isEdge(exponent: Expr, roots: readonly Expr[]): boolean {
  const paths = bottomUp<number>((node, counts) => {
    if (node.kind !== "apply") return 0;
    const { op, args } = node;
    if (args[0] === exponent && [EXP, TANH, SINH, COSH].includes(op)) return op === EXP || op === TANH ? 1 : 2;
    const count = op === SELECT ? Math.max(...counts) : counts.reduce((a, b) => a + b, 0);
    return op.infix && op !== POW ? count : op === SELECT || op.rising ? count : 2 * count;
  });
  return roots.every((root) => paths(root) <= 1);
}

export class Screener {
  private readonly signOf: (expr: Expr) => number;

  constructor(
    private readonly varies: (expr: Expr) => boolean,
    typical: (cell: Sym) => number,
  ) {
    this.signOf = signFinder((cell) => (typical(cell) < 0 ? Number.NaN : 1));
  }

  /** `roots` are what the features were found in. */
  screen({ exponents, angles, bases, divisors }: Features, roots: readonly Expr[]): Screen {
    const lineOf = liner(this.varies);
    const onTerm = ({ value, weight }: Feature): Feature => {
      const { term = value, slope } = lineOf(value);
      return feature(term, mul(weight, abs(slope)));
    };
    const steep = this.steepest(exponents, onTerm);
    const edges = steep.filter(({ value }) => isEdge(value, roots));

    const parts = [
      ...divisors.flatMap((divisor) => this.partsOf(divisor)),
      ...bases.map((base) => ({ ...base, inSum: false })),
    ];
    const coefficients = [...new Set(parts.flatMap(({ value }) => (this.varies(value) ? [] : value)))];
    const positive = new Set(parts.flatMap(({ value, inSum }) => (inSum ? value : [])));
    const moving = merged(parts.filter(({ value }) => this.varies(value)));
    const limited = (features: readonly Feature[]): Feature[] =>
      features.map(({ value, weight }) => feature(value, min(1e6, sub(exp(div(LONGEST, weight)), 1))));
    const signed = moving.filter(({ value }) => !positive.has(value));
    const isPlain = ({ weight }: Feature): boolean => weight.kind === "constant" && weight.value <= 1;
    return {
      terms: merged([...exponents.filter((exponent) => !steep.includes(exponent)), ...angles].map(onTerm)),
      steep: steep.filter((exponent) => !edges.includes(exponent)),
      edges,
      positives: [
        ...limited(moving.filter(({ value }) => positive.has(value))),
        ...(coefficients.length > 0 ? [feature(coefficients.reduce(min))] : []),
      ],
      factors: limited(signed.filter((factor) => !isPlain(factor))),
      sums: limited(signed.filter(isPlain)),
    };
  }

  /**
   * A product changes by no larger a share than its factors do, and neither does a sum of positive terms. That leaves
   * nothing of exponentials, whose exponents are watched.
   */
  partsOf(divisor: Feature): Part[] {
    const parts: Part[] = [];
    const queue: Part[] = [{ ...divisor, inSum: false }];
    const seen = new Set<string>();
    for (const part of queue) {
      const { value, weight, inSum } = part;
      const key = `${value.id} ${weight.id} ${inSum}`;
      if (seen.has(key) || value.kind === "constant" || (!inSum && !this.varies(value))) continue;
      seen.add(key);
      const inner = value.kind === "apply" && this.varies(value) ? this.operandsOf(value, part) : undefined;
      if (inner) queue.push(...inner);
      else if (inSum || weight !== ONE || !this.isMonotone(value)) parts.push(part);
    }
    return parts;
  }

  /** Whether it is a function of one cell that only rises or falls, and no plain line. Such a divisor has no dip. */
  private isMonotone(value: Expr): boolean {
    const [cell, another] = symbolsIn([value]).filter(this.varies);
    if (!cell || another || liner(this.varies)(value).term === cell) return false;
    return !Number.isNaN(signFinder(() => Number.NaN)(derivative(value, cell)));
  }

  private operandsOf(node: Apply, part: Part): Part[] | undefined {
    const { op } = node;
    if (op === EXP || op === COSH || operandOfPhi1(node)) return [];
    const args = op === SELECT ? node.args.slice(1) : node.args;
    const [base, exponent] = args as [Expr, Expr];
    const isPositive = (op === POW ? [base] : args).every((arg) => this.signOf(arg) >= 0);
    if (op === ADD) return isPositive ? args.map((value) => ({ ...part, value, inSum: true })) : undefined;
    if (part.inSum && !isPositive) return undefined;
    if (op === POW && !this.varies(exponent))
      return [{ ...part, value: base, weight: mul(part.weight, abs(exponent)) }];
    return [MUL, DIV, SQRT, SELECT].includes(op) ? args.map((value) => ({ ...part, value })) : undefined;
  }

  private steepest(exponents: readonly Feature[], onTerm: (exponent: Feature) => Feature): Feature[] {
    const byTerm = new Map<Expr, { exponent: Feature; slope: number }[]>();
    for (const exponent of exponents) {
      const { value, weight } = onTerm(exponent);
      if (weight.kind !== "constant") continue;
      if (!byTerm.get(value)?.push({ exponent, slope: weight.value }))
        byTerm.set(value, [{ exponent, slope: weight.value }]);
    }
    return [...byTerm.values()].flatMap((family) => {
      family.sort((a, b) => b.slope - a.slope);
      const standsOut = ({ slope }: { slope: number }, i: number): boolean =>
        slope > STEEPER * (family[i + 1]?.slope ?? 0);
      return family.slice(0, family.slice(0, MOST_STEEP).findLastIndex(standsOut) + 1).map(({ exponent }) => exponent);
    });
  }
}
