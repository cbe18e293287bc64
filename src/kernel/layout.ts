import type { Expr } from "../math/graph.js";
import type { Gather } from "../math/waveform.js";
import { Elementary } from "./elementary.js";
import { flattener } from "./flatten.js";
import { lookupIn } from "./intrinsics.js";
import type { Definition, Formula, Local, Region, Table, Traits } from "./ir.js";
import { Names } from "./names.js";
import { WIDEST } from "./passes/wide.js";
import { fuser } from "./section.js";
import { type Cell, cellOf, offsetsOf, Vector } from "./vector.js";

const OWN = ["exp", "moderateExp", "ln", "moderateLn", "pow"] as const;
export const isOwn = (name: string): name is (typeof OWN)[number] => (OWN as readonly string[]).includes(name);

export interface Pool {
  readonly cells: Vector;
  /** The index of a new cell. */
  next(): number;
}

/** What a kernel holds apart from its routines: the workspace, constant tables and formulas. */
export class Layout {
  readonly names = new Names();
  readonly regions: Region[] = [];
  readonly tables: Table[] = [];
  readonly formulas = new Map<string, Formula>();
  size = 0;
  private readonly pools: { -readonly [Key in keyof Region]: Region[Key] }[] = [];
  private readonly lookups = new Map<string, ReturnType<typeof lookupIn>>();
  private readonly gathered = new Map<Gather, Table>();

  constructor(
    readonly traits: Traits,
    readonly members = 1,
  ) {}

  /** Whether the target has vectors, and runs one cell. */
  get hasSpareLanes(): boolean {
    return this.traits.batches && !this.traits.manyLanes;
  }

  vector(name: string, length: number): Vector {
    if (length === 0 && this.regions[0]) return new Vector({ base: this.regions[0], index: 0 }, 0);
    const padded = this.hasSpareLanes && length > 1;
    if (padded && this.size % WIDEST > 0) this.region("padding", WIDEST - (this.size % WIDEST));
    return new Vector(
      { base: this.region(name, padded ? Math.ceil(length / WIDEST) * WIDEST : length), index: 0 },
      length,
      padded,
    );
  }

  /** Vectors that lie in one region. */
  slices(name: string, lengths: readonly number[]): Vector[] {
    const padded = this.hasSpareLanes;
    const starts = offsetsOf(lengths.map((length) => (padded ? Math.ceil(length / WIDEST) * WIDEST : length)));
    const { base } = this.vector(name, starts.at(-1) as number).address;
    return lengths.map((length, i) => new Vector({ base, index: starts[i] as number }, length, padded));
  }

  /** A vector that grows by a cell at a time. It gets its place in the workspace when the kernel is finished. */
  pool(name: string): Pool {
    const region = { kind: "region" as const, name: this.names.claim(name), offset: 0, length: 0 };
    this.pools.push(region);
    return { cells: new Vector({ base: region, index: 0 }, Number.POSITIVE_INFINITY), next: () => region.length++ };
  }

  protected placePools(): void {
    for (const region of this.pools.filter(({ length }) => length > 0)) {
      region.offset = this.size;
      this.regions.push(region);
      this.size += region.length;
    }
  }

  cell(name: string): Cell {
    return this.vector(name, 1).at(0);
  }

  /** A cell for each key. */
  cells<Key extends string>(prefix: string, keys: readonly Key[]): Record<Key, Cell> {
    return Object.fromEntries(keys.map((key) => [key, this.cell(`${prefix}_${key}`)])) as Record<Key, Cell>;
  }

  table(name: string, values: readonly number[], type: Table["type"] = "int"): Table {
    const table = { name: this.names.claim(name), type, values };
    this.tables.push(table);
    return table;
  }

  readonly tableOf = (op: Gather): Table => {
    const table = this.gathered.get(op) ?? this.table(op.name, op.entries, "real");
    this.gathered.set(op, table);
    return table;
  };

  /** The kernel's own `exp`, `ln` or `pow`, if the target wants one. */
  formula(name: string): Formula | undefined {
    if (this.traits.expTable === 0 || !isOwn(name)) return undefined;
    const known = this.formulas.get(name);
    if (known) return known;

    const names = new Names(this.names);
    const local = (letter: string): Local => ({ kind: "local", name: names.claim(letter), type: "real" });
    const parameters = (name === "pow" ? ["x", "y"] : ["x"]).map(local);
    const [x, y] = parameters.map((parameter) => cellOf(parameter.name, parameter)) as [Cell, Cell];
    const withTableOf = (entries: number): Pick<Formula, "body" | "result"> => {
      const plain: Expr = new Elementary(entries, (table, values) => this.lookup(table, values))[name](x, y);
      const root = this.traits.fusedMultiplyAdd ? fuser([plain])(plain) : plain;
      const body: Definition[] = [];
      const define = (definition: Definition) => body.push(definition);
      const scope = { names, formula: () => undefined, tableOf: this.tableOf, define };
      return { body, result: flattener([root], new Map(), scope)(root) };
    };
    const { expTable, alsoUntabled } = this.traits;
    const formula = {
      name: `cs_own_${name}`,
      parameters,
      ...withTableOf(expTable),
      ...(alsoUntabled && { untabled: withTableOf(1) }),
    };
    this.formulas.set(name, formula);
    return formula;
  }

  private region(name: string, length: number): Region {
    const region: Region = { kind: "region", name: this.names.claim(name), offset: this.size, length };
    this.regions.push(region);
    this.size += length;
    return region;
  }

  private lookup(name: string, values: readonly number[]): ReturnType<typeof lookupIn> {
    const lookup = this.lookups.get(name) ?? lookupIn(this.table(name, values, "real"));
    this.lookups.set(name, lookup);
    return lookup;
  }
}
