/**
 * Which regions carry something from one call of a kernel to the next. The program is followed once, with its loops
 * unrolled, and a region is live if any element may be read before it has surely been written.
 */

import { present } from "../../diagnostics/error.js";
import type { Address, Counter, Int, Parameter, Program, Region, Statement, Value } from "../ir.js";
import { operandsOfValue, valuesRead } from "./prune.js";

/** After so many statements, loops are no longer unrolled. That can only make more regions live. */
const MOST_STATEMENTS = 3e6;

/** An element of a region. An index that only the run knows is NaN. */
type Element = readonly [region: Region, index: number];
type Arguments = ReadonlyMap<Parameter, Element>;

class Walk {
  readonly live = new Set<Region>();
  private readonly written: Uint8Array;
  /** The offsets in `written`, in order, so that the writes of a body that may not run can be taken back. */
  private readonly log: number[] = [];
  private readonly counters = new Map<Counter, number>();
  /** The length of the log at the first exit from the innermost loop. */
  private firstExit = Number.POSITIVE_INFINITY;
  private statements = 0;

  constructor(size: number) {
    this.written = new Uint8Array(size);
  }

  follow(body: readonly Statement[], args: Arguments): void {
    this.statements += body.length;
    for (const statement of body) {
      for (const value of this.valuesUsed(statement, args)) this.use(value, args);
      this.perform(statement, args);
    }
  }

  /** A masked store reads its target only to leave it as it is. */
  private valuesUsed(statement: Statement, args: Arguments): readonly Value[] {
    return statement.kind === "store" && this.isMasked(statement, args)
      ? operandsOfValue(statement.value).slice(0, 2)
      : valuesRead(statement);
  }

  private isMasked({ address, value }: Extract<Statement, { kind: "store" }>, args: Arguments): boolean {
    const otherwise = value.kind === "instruction" && value.op === "if" ? value.args[2] : undefined;
    if (otherwise?.kind !== "load") return false;
    const [target, source] = [this.element(address, args), this.element(otherwise.address, args)];
    return target[0] === source[0] && target[1] === source[1];
  }

  private perform(statement: Statement, args: Arguments): void {
    switch (statement.kind) {
      case "store":
        if (!this.isMasked(statement, args)) this.write(this.element(statement.address, args), 1);
        break;
      case "interpolate":
        this.write(this.element(statement.address, args), statement.columns);
        break;
      case "when":
        if (statement.mask.kind === "truth" && statement.mask.value) this.follow(statement.body, args);
        else this.perhaps(() => this.follow(statement.body, args));
        break;
      case "loop": {
        const outer = this.firstExit;
        this.firstExit = Number.POSITIVE_INFINITY;
        this.follow(statement.body, args);
        this.takeBack(this.firstExit);
        this.firstExit = outer;
        break;
      }
      case "exit":
        this.firstExit = Math.min(this.firstExit, this.log.length);
        break;
      case "for":
        this.unroll(statement, args);
        break;
      case "call":
      case "team":
        for (const { parameters, body } of statement.kind === "call" ? [statement.routine] : statement.routines) {
          const given = statement.args.map((address) => this.element(address, args));
          this.follow(body, new Map(parameters.map((parameter, i) => [parameter, present(given[i])])));
        }
    }
  }

  private unroll({ counter, from, to, body }: Extract<Statement, { kind: "for" }>, args: Arguments): void {
    const round = (i: number): void => {
      this.counters.set(counter, i);
      this.follow(body, args);
    };
    const end = this.int(to, args);
    let i = this.int(from, args);
    while (i < end && this.statements < MOST_STATEMENTS) round(i++);
    if (!(i >= end)) this.perhaps(() => round(Number.NaN));
  }

  private perhaps(body: () => void): void {
    const { length } = this.log;
    const exited = this.firstExit;
    body();
    if (this.firstExit < exited) this.firstExit = length;
    this.takeBack(length);
  }

  private takeBack(length: number): void {
    for (const offset of this.log.splice(length)) this.written[offset] = 0;
  }

  private write([{ offset }, index]: Element, length: number): void {
    for (let at = offset + index; at < offset + index + length; at++) {
      if (!this.written[at]) this.log.push(at);
      this.written[at] = 1;
    }
  }

  private read([region, index]: Element): void {
    if (this.live.has(region)) return;
    const [from, length] = Number.isNaN(index) ? [0, region.length] : [index, 1];
    if (this.written.subarray(region.offset + from, region.offset + from + length).includes(0)) this.live.add(region);
  }

  private use(value: Value, args: Arguments): void {
    if (value.kind === "load") this.read(this.element(value.address, args));
    if (value.kind === "integer") this.int(value.value, args);
    if (value.kind === "listed") this.int(value.index, args);
    for (const operand of operandsOfValue(value)) this.use(operand, args);
  }

  private element({ base, index }: Address, args: Arguments): Element {
    const [region, start] = base.kind === "region" ? [base, 0] : present(args.get(base));
    return [region, start + this.int(index, args)];
  }

  private int(value: Int, args: Arguments): number {
    if (typeof value === "number") return value;
    switch (value.kind) {
      case "counter":
        return present(this.counters.get(value));
      case "sum":
        return this.int(value.left, args) + this.int(value.right, args);
      case "product":
        return this.int(value.left, args) * this.int(value.right, args);
      case "entry":
        return value.table.values[this.int(value.index, args)] ?? Number.NaN;
      case "stored":
        this.read(this.element(value.address, args));
        return Number.NaN;
    }
  }
}

export function liveRegions({ routines, size }: Program): Set<Region> {
  const walk = new Walk(size);
  walk.follow(present(routines.at(-1)).body, new Map());
  return walk.live;
}
