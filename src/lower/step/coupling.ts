import type { Call } from "../../compose/lift.js";
import type { Rolled, RolledEquation } from "../../compose/roll.js";
import { present } from "../../diagnostics/error.js";
import { degreeIn, NONLINEAR } from "../../math/affine.js";
import { differentiator, type Gradient, seeds } from "../../math/differentiate.js";
import { type Expr, type Sym, symbol } from "../../math/graph.js";
import { containing, postOrder, replacer, substituter } from "../../math/traverse.js";
import { RATES } from "../../scheme/calls.js";
import type { Block } from "../../structure/blocks.js";
import { residualOf } from "../../structure/isolate.js";
import { type Torn, tear } from "../../structure/tearing.js";

/** A call whose arguments are among a block's unknowns. */
export interface InnerCall {
  readonly call: Call;
  /** Whether its state or time is being solved for, rather than only the vector that it multiplies. */
  readonly moving: boolean;
}

/**
 * A block of a rolled step, torn at the arguments of its calls. Each residual is then an elementwise function of the
 * tears and the calls' results, so its derivative is diagonal matrices and multiples of the model's Jacobian.
 */
export interface Coupling extends Torn<RolledEquation> {
  readonly calls: readonly InnerCall[];
  /** With the inner unknowns put in place. */
  readonly values: readonly Expr[];
  /** The parts of the inner calls' results. */
  readonly results: readonly Expr[];
  /** Of each residual: by the tears, and then by the results. */
  readonly partials: readonly Gradient[];
  readonly linear: boolean;
}

export function couplingOf({ parts, partsOf }: Rolled, block: Block<RolledEquation>): Coupling {
  const unknowns = new Set<Expr>(block.unknowns);
  const inside = containing((node) => unknowns.has(node));
  const callParts = postOrder(block.equations.map(residualOf)).filter((node) => parts.get(node)?.call);
  const results = callParts.filter(inside);
  const calls = [...new Set(results.map((result) => present(parts.get(result)?.call)))].map((call) => ({
    call,
    moving: [...partsOf(call.state), call.time].some(inside),
  }));
  const args = new Set(results.flatMap((result) => (result.kind === "apply" ? result.args : [])));
  const torn = tear(block, { preferred: (unknown) => args.has(unknown), trusted: () => true });

  const inner = new Map<Sym, Expr>();
  const put = substituter(inner);
  for (const { unknown, value } of torn.inner) inner.set(unknown, put(value));
  const values = torn.residuals.map((equation) => put(residualOf(equation)));

  // To the differentiation, a call's result is just another symbol.
  const standIns = new Map(callParts.map((part) => [part, symbol("result")]));
  const variables = [...torn.tears, ...results.map((result) => present(standIns.get(result)))];
  const closed = values.map(replacer(standIns));
  const restore = replacer([...standIns].map(([part, standIn]) => [standIn, part]));
  const gradients = closed.map(differentiator(seeds(variables)));
  const partials = gradients.map((gradient) => new Map([...gradient].map(([key, slope]) => [key, restore(slope)])));
  const degree = degreeIn((node) => variables.includes(node as Sym));
  const linear = calls.every(({ moving }) => !moving) && closed.every((value) => degree(value) !== NONLINEAR);
  return { ...torn, calls, values, results, partials, linear };
}

/** Equal for blocks whose matrices are equal, but for the points at which Newton takes its Jacobians. */
export function matrixKey({ parts, lifted: { original } }: Rolled, coupling: Coupling): string {
  const stages = coupling.calls.flatMap(({ call }) => (call.op === RATES ? call : []));
  const tears = coupling.tears.map((part) => present(parts.get(part)));
  const results = coupling.results.map((result) => {
    const { within, call } = present(parts.get(result));
    const { state, time, vector, phi, op } = present(call);
    const place =
      op === RATES
        ? stages.indexOf(present(call))
        : [op.id, original(state).id, original(time).id, phi?.step.id, phi?.index];
    return [within?.start, place, tears.map(({ variable }) => variable === (vector ?? state))];
  });
  const slopes = coupling.partials.map((gradient) => [...gradient].map(([n, slope]) => [n, slope.id]).sort());
  return JSON.stringify([
    coupling.linear,
    tears.map(({ within }) => within?.start),
    coupling.residuals.map(({ within }) => within?.start),
    results,
    slopes,
  ]);
}
