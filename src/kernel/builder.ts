import { type Apply, apply, convert, type Expr } from "../math/graph.js";
import { postOrder, symbolsIn } from "../math/traverse.js";
import { MODERATE } from "./intrinsics.js";
import type { Address, Int, Parameter, Routine, Transfer, Value } from "./ir.js";
import { isOwn } from "./layout.js";
import type { Names } from "./names.js";
import { type Batch, batchCalls } from "./passes/batch.js";
import { cut } from "./passes/cut.js";
import { type Call, interleaveCalls, worthInterleaving } from "./passes/interleave.js";
import { freeLocals } from "./passes/prune.js";
import { reroll } from "./passes/reroll.js";
import { split } from "./passes/split.js";
import { isElementwise, WIDEST } from "./passes/wide.js";
import { fuser, rewritten, type Section, type Store, valuesOf } from "./section.js";
import { addressOf, cellOf, isCell } from "./vector.js";
import { type Loop, NO_LABELS, Writer } from "./writer.js";

const SHORTEST_SHARED = 1024;

/** A writer that also lays out bulk work: over the members of a team, in loops, in routines and in batches. */
export class Builder extends Writer {
  private inTeam = false;
  private isRare = false;
  private isHot = false;

  /** Straight-line code of any length. */
  section(plain: Section): void {
    const section = this.traits.fusedMultiplyAdd ? rewritten(plain, fuser(valuesOf(plain))) : plain;
    const cells = [...symbolsIn(valuesOf(section)), ...section.stores.map(([target]) => target)];
    const movable = cells.every(
      (cell) => isCell(cell) && cell.source.kind === "load" && typeof cell.source.address.index === "number",
    );
    const phases = movable && this.members > 1 && split(section, this.members, (n) => this.vector("passed", n));
    if (!movable) this.straight(section);
    else if (!phases) this.inPieces(section);
    else
      for (const { sections, transfers } of phases) this.team((m) => this.inPieces(sections[m] as Section), transfers);
  }

  /** Emits code that seldom runs, and so had better be short than fast. */
  rarely(body: () => void): void {
    this.isRare = true;
    body();
    this.isRare = false;
  }

  /** Emits code that takes much of a run's time, and so had better be fast than short. */
  often(body: () => void): void {
    this.isHot = true;
    body();
    this.isHot = false;
  }

  /** Each member's `body` sees the workspace and this routine's vectors, but none of its locals. */
  team(body: (member: number) => void, transfers?: readonly Transfer[]): void {
    this.inTeam = true;
    const routines = Array.from({ length: this.members }, (_, m) => this.piece("member", () => body(m)));
    this.inTeam = false;
    this.emit({ kind: "team", routines, args: this.ownArguments, transfers });
  }

  /** A stretch of the loop for each member: mostly the states that are in its cache already. */
  private share(loop: Loop, length: number): void {
    const captured = freeLocals(loop.body).map((local) => ({ local, cell: this.cell("captured") }));
    for (const { local, cell } of captured) this.set(cell, cellOf(local.name, local, local.type));
    const start = (m: number): number => Math.min(length, WIDEST * Math.ceil((m * length) / this.members / WIDEST));
    this.team((m) => {
      for (const { local, cell } of captured)
        this.emit({
          kind: "define",
          local,
          value: this.values([convert(cell, local.type)])[0] as Value,
          mutable: false,
        });
      this.emit({ ...loop, from: start(m), to: start(m + 1) });
    });
  }

  private get ownArguments(): Address[] {
    return this.frame.parameters.map((base) => ({ base, index: 0 }));
  }

  /** A routine that takes what the current one does. */
  private piece(kind: string, body: () => void): Routine {
    const { name, parameters } = this.frame;
    const declare = (names: Names): readonly Parameter[] => {
      for (const parameter of parameters) names.claim(parameter.name);
      return parameters;
    };
    return this.build(`${name}_${kind}`, `A part of ${name}.`, declare, body);
  }

  private inPieces(section: Section): void {
    const apart = (body: () => void): void =>
      this.emit({ kind: "call", routine: this.piece("loop", body), args: this.ownArguments });
    const rolled =
      !this.isHot &&
      reroll(this, section, {
        loop: (count, body) => apart(() => this.each(count, (i) => this.storeAsWritten(body(i)))),
        straight: (stores) => apart(() => this.cutUp({ stores, labels: NO_LABELS })),
        callEach: (op, operands, results) => apart(() => this.callEach({ op, operands, results })),
      });
    if (!rolled) this.cutUp(section);
  }

  private storeAsWritten(stores: readonly Store[]): void {
    const values = stores.map(([, value]) => value);
    stores.forEach(this.storer(values, NO_LABELS).store);
  }

  private cutUp(section: Section): void {
    const parts = cut(section, this.traits.routineSize, (n) => this.vector("carried", n));
    if (parts.length === 1) this.straight(section);
    else {
      for (const part of parts)
        this.emit({ kind: "call", routine: this.piece("part", () => this.straight(part)), args: this.ownArguments });
    }
  }

  private straight(section: Section): void {
    const { batches, interleaves } = this.traits;
    const nodes = batches ? postOrder(valuesOf(section)) : [];
    const calls = nodes.filter((node): node is Apply => node.kind === "apply" && isOwn(node.op.name));
    if (interleaves && !this.isRare && worthInterleaving(calls.length, nodes.length)) this.interleaved(section, calls);
    else this.batched(section, calls);
  }

  /** Flattens and stores the parts of one graph, with a local for each node that they share. */
  private storer(values: readonly Expr[], labels: Section["labels"]) {
    const flatten = this.flattener(
      values.map((value) => convert(value, "real")),
      this.traits.readable ? labels : NO_LABELS,
    );
    const store = ([target, value]: Store): void =>
      this.emit({ kind: "store", address: addressOf(target), value: flatten(convert(value, "real")) });
    return { flatten, store };
  }

  private batched(section: Section, calls: readonly Apply[]): void {
    const { batches, rest } = batchCalls(section, calls, (name, n) => this.vector(name, n));
    const operands = batches.flatMap(({ stores }) => stores.map(([, value]) => value));
    const { store } = this.storer([...operands, ...valuesOf(rest)], rest.labels);
    for (const batch of batches) {
      batch.stores.forEach(store);
      this.callEach(batch);
    }
    rest.stores.forEach(store);
  }

  private interleaved(section: Section, calls: readonly Apply[]): void {
    const { turns, rest } = interleaveCalls(section, calls, (name) => this.variable(name, 0));
    const operands = turns.flatMap((turn) => ("call" in turn ? turn.call.args : []));
    const { flatten, store } = this.storer([...operands, ...valuesOf(rest)], rest.labels);
    for (const turn of turns) {
      if ("node" in turn) flatten(turn.node);
      else if ("store" in turn) store(turn.store);
      else this.call({ ...turn.call, args: turn.call.args.map((arg) => cellOf("x", flatten(arg))) });
    }
  }

  private callEach({ op, operands, results }: Omit<Batch, "stores">): void {
    const one = (i: Int): void =>
      this.call({ op, args: operands.map((operand) => operand.at(i)), result: results.at(i) });
    this.range(0, results.length, one, results.padded);
  }

  private call({ op, args, result }: Call): void {
    const operands = args.map((arg) => this.let("x", arg));
    const exactly = (): void => this.set(result, apply(op, ...operands));
    const moderate = this.traits.slowScale && MODERATE.get(op);
    if (!moderate) exactly();
    else {
      this.set(result, apply(moderate.op, ...operands));
      this.when(moderate.isExtreme(operands[0] as Expr), exactly);
    }
  }

  protected override emitLoop(loop: Loop): void {
    const { from, to, body, counter } = loop;
    const long = from === 0 && typeof to === "number" && to >= SHORTEST_SHARED;
    if (long && this.members > 1 && !this.inTeam && isElementwise(body, counter)) this.share(loop, to);
    else this.emit(loop);
  }
}
