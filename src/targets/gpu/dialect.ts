import type { Address, Region, Statement, Value } from "../../kernel/ir.js";
import { ScalarC } from "../c/dialect.js";
import type { Team } from "../c/team.js";
import { absent, atom, call, named, type Text } from "../curly.js";

/** What CUDA and OpenCL C have in common. A thread runs one cell, whose elements lie a tile apart. */
export class DeviceC extends ScalarC {
  /** `context` is what every routine takes before its own arguments. */
  constructor(
    private readonly isKept: (region: Region) => boolean,
    private readonly context: readonly string[],
    private readonly numbered: readonly Team[] = [],
  ) {
    super();
    const builtIn = ["fma", "sqrt", "floor", "ceil", "trunc"].map((name) => [name, named(name)]);
    Object.assign(this.instructions, Object.fromEntries(builtIn), {
      abs: named("fabs"),
      scale: absent,
      scaleNormal: absent,
      exponent: absent,
    });
  }

  protected override leaf(value: Exclude<Value, { kind: "instruction" | "local" }>): Text {
    if (value.kind === "library") return call(`cs_${value.name}`, this.values(value.args));
    if (value.kind !== "number" || Number.isFinite(value.value)) return super.leaf(value);
    return atom(`((double)${String(value.value).toUpperCase()})`);
  }

  protected override element({ base, index }: Address): string {
    return `${base.kind !== "region" ? "" : this.isKept(base) ? "w.cell->" : "w.scratch->"}${base.name}[AT(${this.int(index)})]`;
  }

  protected override scatter({ address, shift, value, mask }: Extract<Statement, { kind: "scatter" }>): string {
    const target = `(${this.pointer(address)})[AT((int)(${this.value(shift).text}))]`;
    return `if (${this.value(mask).text}) ${target} = ${this.value(value).text};`;
  }

  protected override call({ routine, args }: Extract<Statement, { kind: "call" }>): string {
    return `${routine.name}(${[...this.context, ...args.map((arg) => this.pointer(arg))].join(", ")});`;
  }

  protected override team(statement: Team): string {
    const given = statement.args.map((arg, i) => `cs_args[threadIdx.x][${i}] = ${this.pointer(arg)}; `);
    return `${given.join("")}cs_round(w, ${this.numbered.indexOf(statement)});`;
  }
}
