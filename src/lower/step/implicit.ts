import type { Call } from "../../compose/lift.js";
import type { Part, Rolled, RolledEquation } from "../../compose/roll.js";
import { present } from "../../diagnostics/error.js";
import { type Cell, offsetsOf, type Vector } from "../../kernel/vector.js";
import { add, mul, neg, select, sub } from "../../math/arithmetic.js";
import type { Gradient } from "../../math/differentiate.js";
import { type Expr, ONE, ZERO } from "../../math/graph.js";
import { replacer } from "../../math/traverse.js";
import { JACOBIAN, RATES } from "../../scheme/calls.js";
import type { Block } from "../../structure/blocks.js";
import type { Pattern } from "../../structure/elimination.js";
import { residualOf } from "../../structure/isolate.js";
import { storesOf } from "../model/emit.js";
import { type SparseMatrix, sparse } from "../model/graph.js";
import { innerSystem } from "../solve/bordered.js";
import { type LinearSystem, linearSystem } from "../solve/system.js";
import type { Calls } from "./calls.js";
import { restartedSince, type StepContext } from "./context.js";
import { type Coupling, couplingOf, matrixKey } from "./coupling.js";
import { elementOf, type Locate } from "./elementwise.js";
import { extrapolateGuess } from "./guess.js";
import type { LinearStages } from "./rounding.js";
import { solveStep } from "./solve.js";

/** A matrix that several blocks may share. */
interface Shared {
  readonly system: LinearSystem;
  readonly stages?: LinearStages;
  /** The rest is for Newton: the Jacobians that the entries were made from, and the step that they were made for. */
  readonly jacobians: readonly Vector[];
  readonly factoredAt?: Cell;
  readonly seenRestarts?: Cell;
  readonly assemble?: (lanes: Expr) => void;
}

export interface ImplicitHost {
  readonly context: StepContext;
  readonly rolled: Rolled;
  readonly calls: Calls;
  readonly locate: Locate;
  readonly matrices: Map<string, Shared>;
  partOf(expr: Expr): Part;
  sliceOf(expr: Expr): Vector;
  assign(target: Vector, value: Expr): void;
  callsIn(exprs: readonly Expr[]): Call[];
}

/** Solves one implicit block of a rolled step. */
class Implicit {
  private readonly tearAt: number[];
  private readonly residualAt: number[];
  private readonly size: number;
  /** The calls of f whose state is being solved for. */
  private readonly stages: Call[];

  constructor(
    private readonly host: ImplicitHost,
    private readonly coupling: Coupling,
  ) {
    this.tearAt = offsetsOf(coupling.tears.map((tear) => host.sliceOf(tear).length));
    this.residualAt = offsetsOf(coupling.residuals.map(({ within }) => within?.length ?? 1));
    this.size = present(this.tearAt.at(-1));
    this.stages = coupling.calls.flatMap(({ call }) => (call.op === RATES ? call : []));
  }

  /** One solve from zero, without iteration. */
  solveLinear(): void {
    const { host, coupling } = this;
    const { k } = host.context.run;
    let shared = host.matrices.get(this.key());
    if (!shared) {
      const { pattern, entries } = this.matrix([]);
      const system = this.systemOf("stage_matrix", pattern, entries);
      shared = { system, stages: this.linearStages(system), jacobians: [] };
      host.matrices.set(this.key(), shared);
      shared.system.factor();
    }
    const atZero = replacer([...coupling.tears, ...coupling.results].map((part) => [part, ZERO]));
    const right = k.vector("right_side", this.size);
    this.fillResiduals(right, (value) => neg(atZero(value)));
    const [only, second] = coupling.tears;
    const solution = only && !second ? host.sliceOf(only) : k.vector("solution", this.size);
    shared.system.solve(right, solution);
    shared.stages?.rightSides.push(right);
    if (second) this.spread(solution);
  }

  solveNonlinear(): void {
    const { host, coupling, stages } = this;
    const { context, calls } = host;
    const { run, model, lifted } = context;
    const { k } = run;
    const { system, jacobians, factoredAt, seenRestarts, assemble } = this.newtonMatrix();
    const [unknowns, residuals] = [k.vector("stage", this.size), k.vector("residual", this.size)];
    const multiplied = new Set(coupling.calls.map(({ call }) => call.vector));
    const states = coupling.tears.flatMap((tear) => {
      const { start, length } = host.partOf(tear).within ?? { start: 0, length: 1 };
      return Array.from({ length }, (_, i) => start + i);
    });
    this.eachTear(unknowns, (guess, { variable, within }) => {
      const input = within && !multiplied.has(variable) ? run.state.slice(within.start, within.length) : undefined;
      k.fill(guess, (i) => input?.at(i) ?? (within ? 0 : 1));
    });
    const learn = context.errorControl ? extrapolateGuess(context, unknowns) : undefined;

    const { failed, correction } = solveStep(context, {
      unknowns,
      residuals,
      system,
      states,
      names: states.map((i) => model.parts.dynamics.states[i]?.symbol.name ?? lifted.scheme.name),
      onlyStages: true,
      restarted: restartedSince(context, present(seenRestarts)),
      factoredAt: present(factoredAt),
      findSide: () => model.side,
      evaluate: (lanes) => {
        this.spread(unknowns);
        for (const { call, moving } of coupling.calls) calls.renew(call, moving, lanes);
        this.fillResiduals(residuals, (value) => value);
      },
      linearise: (lanes) => {
        stages.forEach((call, n) => {
          const fresh = k.vector("new_jacobian", model.jacobian.entries.length);
          calls.evaluate(call, { jacobian: fresh }, lanes);
          k.copy(present(jacobians[n]), fresh, lanes);
        });
        assemble?.(lanes);
      },
    });
    learn?.(failed);
    this.spread(unknowns);

    // Evaluating f once more would multiply Newton's error by the stiffness. Its linearisation is exact for the scheme.
    const [change, effect] = [k.vector("change", run.state.length), k.vector("effect", run.state.length)];
    stages.forEach((call, n) => {
      k.fill(change, () => 0);
      this.eachTear(correction, (slice, { variable, within }) => {
        if (variable === call.state && within) k.copy(change.slice(within.start, within.length), slice);
      });
      model.multiply(present(jacobians[n]), change, effect);
      const rates = calls.resultOf(call);
      k.fill(rates, (i) => sub(rates.at(i), effect.at(i)));
      calls.settle(call);
    });
  }

  private linearStages(system: LinearSystem): LinearStages {
    const { host, coupling } = this;
    const unknowns = coupling.tears.flatMap((tear, a) => {
      const { variable, within } = host.partOf(tear);
      if (!within) return [];
      const isRate = host.context.lifted.scheme.unknowns.some(
        (declared) => declared.symbol === variable && declared.isRate,
      );
      const first = present(this.tearAt[a]);
      return Array.from({ length: within.length }, (_, i) => ({ index: first + i, state: within.start + i, isRate }));
    });
    const jacobians = coupling.calls.flatMap(({ call }) => (call.op === JACOBIAN ? host.calls.matrixOf(call) : []));
    return { system, jacobians, rightSides: [], unknowns };
  }

  private newtonMatrix(): Shared {
    const { host } = this;
    const { run, model } = host.context;
    const { k } = run;
    const known = host.matrices.get(this.key());
    if (known) return known;
    const jacobians = this.stages.map(() => k.vector("kept_jacobian", model.jacobian.entries.length));
    const { pattern, entries } = this.matrix(jacobians);
    const [matrix, renewing] = [k.vector("newton_matrix", entries.length), k.cell("renewing")];
    const stores = storesOf(
      matrix,
      entries.map((value, e) => select(renewing, value, matrix.at(e))),
    );
    const renew = k.procedure("assemble", "Newton's matrix, from the model's Jacobians.", () =>
      k.section({ stores, labels: new Map() }),
    );
    const assemble = (lanes: Expr): void => {
      k.set(renewing, lanes);
      renew();
    };
    const shared = {
      system: this.systemOf("newton", pattern, matrix),
      jacobians,
      factoredAt: k.cell("factored_step"),
      seenRestarts: k.cell("seen_restarts"),
      assemble,
    };
    host.matrices.set(this.key(), shared);
    return shared;
  }

  private key(): string {
    return matrixKey(this.host.rolled, this.coupling);
  }

  private systemOf(name: string, pattern: Pattern, entries: Vector | readonly Expr[]): LinearSystem {
    const { k, active } = this.host.context.run;
    return innerSystem(k, linearSystem(k, name, pattern, entries, active), this.size, pattern.size);
  }

  private matrix(jacobians: readonly Vector[]): SparseMatrix {
    const { host, coupling } = this;
    const { tears, results, partials } = coupling;
    const rows = Array.from({ length: this.size }, () => new Map<number, Expr>());
    const slopesOfCalls = new Map(
      coupling.calls.map(({ call }) => {
        const values = call.vector ? host.calls.matrixOf(call) : jacobians[this.stages.indexOf(call)];
        // The derivatives of J, T and the diagonal by their point are left out, so Newton converges linearly in those.
        return [call, values ? this.slopesOf(call, values, rows) : []];
      }),
    );
    partials.forEach((gradient, r) => {
      const { start, length } = coupling.residuals[r]?.within ?? { start: 0, length: 1 };
      for (const [key, slope] of gradient) {
        const call = key < tears.length ? undefined : host.partOf(present(results[key - tears.length])).call;
        for (let i = 0; i < length; i++) {
          const row = present(rows[present(this.residualAt[r]) + i]);
          const partial = elementOf(slope, host.locate, i);
          const inner = call ? slopesOfCalls.get(call)?.[start + i] : new Map([[present(this.tearAt[key]) + i, ONE]]);
          for (const [column, factor] of inner ?? []) row.set(column, add(row.get(column) ?? 0, mul(partial, factor)));
        }
      }
    });
    return sparse(rows);
  }

  /** The gradients of a call's result by the block's unknowns. The Jacobian's auxiliary unknowns join those, in `rows`. */
  private slopesOf(call: Call, values: Vector, rows: Map<number, Expr>[]): Gradient[] {
    const { host, coupling } = this;
    const { pattern } = host.context.model.jacobian;
    const n = host.context.run.state.length;
    const columns = new Map<number, number>();
    coupling.tears.forEach((tear, a) => {
      const { variable, within } = host.partOf(tear);
      if (variable !== (call.vector ?? call.state) || !within) return;
      for (let j = 0; j < within.length; j++) columns.set(within.start + j, present(this.tearAt[a]) + j);
    });
    for (let j = n; j < pattern.size; j++) columns.set(j, rows.length + j - n);
    const gradients = Array.from({ length: pattern.size }, () => new Map<number, Expr>());
    for (let e = 0; e < values.length; e++) {
      const column = columns.get(call.phi ? e % n : present(pattern.columns[e]));
      const row = call.phi ? Math.floor(e / n) : present(pattern.rows[e]);
      if (column !== undefined) gradients[row]?.set(column, values.at(e));
    }
    for (const row of gradients.slice(n)) rows.push(row);
    return gradients;
  }

  private fillResiduals(target: Vector, form: (value: Expr) => Expr): void {
    this.coupling.values.forEach((value, r) => {
      const start = present(this.residualAt[r]);
      this.host.assign(target.slice(start, present(this.residualAt[r + 1]) - start), form(value));
    });
  }

  private eachTear(all: Vector, body: (slice: Vector, part: Part, tear: Expr) => void): void {
    for (const [a, tear] of this.coupling.tears.entries()) {
      body(all.slice(present(this.tearAt[a]), this.host.sliceOf(tear).length), this.host.partOf(tear), tear);
    }
  }

  private spread(all: Vector): void {
    this.eachTear(all, (slice, _part, tear) => this.host.context.run.k.copy(this.host.sliceOf(tear), slice));
  }
}

export function solveImplicit(host: ImplicitHost, block: Block<RolledEquation>): void {
  const coupling = couplingOf(host.rolled, block);
  const inner = new Map(coupling.calls.map(({ call, moving }) => [call, moving]));
  for (const call of host.callsIn(block.equations.map(residualOf))) {
    if (!inner.has(call)) host.calls.ensure(call);
    else if (!inner.get(call)) {
      host.calls.ensurePoint(call);
      host.calls.matrixOf(call);
    }
  }
  const implicit = new Implicit(host, coupling);
  if (coupling.linear) implicit.solveLinear();
  else implicit.solveNonlinear();
  for (const { unknown, value } of coupling.inner) {
    for (const call of host.callsIn([value])) host.calls.ensure(call);
    host.assign(host.sliceOf(unknown), value);
  }
}
