import { ADD, add, div, mul, SUB, sum } from "../../math/arithmetic.js";
import { decisiveNodes } from "../../math/decisions.js";
import { type LinearForm, linearForm, ratioOf } from "../../math/forms.js";
import { EXP, exp } from "../../math/functions.js";
import { type Apply, type Expr, ONE, operandsOf } from "../../math/graph.js";
import { bottomUp, postOrder, useCounts, withOperands } from "../../math/traverse.js";
import { wholePower } from "./powers.js";

const LARGEST_MULTIPLE = 8;
/** Beyond this, a derived exponential could overflow well before the original does. */
const LARGEST_SHIFT = 60;

/** exp(slope·terms + offset) */
interface Exponential {
  readonly node: Apply;
  readonly terms: LinearForm;
  readonly offset: number;
  readonly steepness: number;
  /** Whether something of like size is subtracted from it, as in eᵘ - 1, so that its last digits matter. */
  readonly delicate: boolean;
}

/** Whether this is made of numbers and exponentials alone, within so many levels, and is no sum. */
function isBare(node: Expr, levels: number): boolean {
  if (node.kind !== "apply") return node.kind === "constant";
  return node.op === EXP || (levels > 0 && node.op !== ADD && node.args.every((arg) => isBare(arg, levels - 1)));
}

function exponentialsIn(roots: readonly Expr[], varies: (expr: Expr) => boolean): Exponential[] {
  const nodes = postOrder(roots, (node) => !varies(node)).filter((node) => node.kind === "apply");
  const delicate = new Set<Expr>();
  for (const node of nodes) {
    if ((node.op !== ADD && node.op !== SUB) || !node.args.every((arg) => isBare(arg, 4))) continue;
    const form = [...linearForm(node)];
    const opposed = form.length === 2 && form.reduce((sign, [, weight]) => sign * weight, 1) < 0;
    if (opposed && form.every(([term]) => term === ONE || operandsOf(term, EXP)))
      for (const [term] of form) delicate.add(term);
  }
  return nodes
    .filter(({ op }) => op === EXP)
    .map((node) => {
      const terms = new Map(linearForm(node.args[0] as Expr));
      const offset = terms.get(ONE) ?? 0;
      terms.delete(ONE);
      return {
        node,
        terms,
        offset,
        steepness: Math.max(...[...terms.values()].map(Math.abs)),
        delicate: delicate.has(node),
      };
    });
}

/** Computes exp(k·u + c) from exp(u), for a small whole k, and each other exp(a·V + b) from one product and one sum. */
export function shareExponentials(roots: readonly Expr[], varies: (expr: Expr) => boolean): (node: Expr) => Expr {
  const derived = new Map<Expr, { base: Expr; multiple: number; shift: number }>();
  const bases = new Map<string, Exponential[]>();
  const all = exponentialsIn(roots, varies);
  if (all.length === 0) return (node) => node;
  const gentlestFirst = all.toSorted(
    (a, b) => Math.fround(a.steepness) - Math.fround(b.steepness) || Number(b.delicate) - Number(a.delicate),
  );
  for (const exponential of gentlestFirst) {
    const key = [...exponential.terms.keys()]
      .map(({ id }) => id)
      .sort()
      .join();
    const peers = bases.get(key) ?? [];
    const options = peers.slice(-100).flatMap((base) => {
      const ratio = ratioOf(exponential.terms, base.terms) ?? 0;
      const multiple = Math.round(ratio);
      const shift = exponential.offset - multiple * base.offset;
      const whole =
        multiple !== 0 && Math.abs(multiple) <= LARGEST_MULTIPLE && Math.abs(ratio / multiple - 1) < 4 * Number.EPSILON;
      const harmless = exponential.delicate
        ? exponential.offset === 0 && base.offset === 0 && Math.abs(multiple) <= 2
        : Math.abs(shift) <= LARGEST_SHIFT;
      return whole && harmless ? { base: base.node, multiple, shift } : [];
    });
    const cost = ({ multiple }: { multiple: number }): number => Math.abs(multiple) + (multiple < 0 ? 4 : 0);
    const [best] = options.sort((a, b) => cost(a) - cost(b));
    if (best) derived.set(exponential.node, best);
    else bases.set(key, [...peers, exponential]);
  }

  const [uses, decisive] = [useCounts(roots), decisiveNodes(roots)];
  const plain = new Map(
    all
      .filter(({ delicate, terms }) => !delicate && terms.size === 1)
      .map((exponential) => [exponential.node as Expr, exponential]),
  );
  const rewrite: (node: Expr) => Expr = bottomUp<Expr>((node, args) => {
    const from = derived.get(node);
    if (from) {
      const base = rewrite(from.base);
      return mul(exp(from.shift), wholePower(from.multiple < 0 ? div(1, base) : base, Math.abs(from.multiple)));
    }
    const exponential = plain.get(node);
    const argument = exponential?.node.args[0] as Expr;
    if (
      !exponential ||
      Math.abs(exponential.offset) > LARGEST_SHIFT ||
      uses.get(argument) !== 1 ||
      decisive.has(argument)
    )
      return withOperands(node, args);
    return exp(add(sum([...exponential.terms].map(([term, slope]) => mul(slope, rewrite(term)))), exponential.offset));
  });
  return rewrite;
}
