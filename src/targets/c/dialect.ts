import type { Address, Counter, Definition, Local, Statement, Value } from "../../kernel/ir.js";
import { follows } from "../../kernel/passes/wide.js";
import {
  ARITHMETIC,
  atom,
  CurlyPrinter,
  call,
  type Instructions,
  infix,
  named,
  ORDERING,
  prefix,
  type Text,
} from "../curly.js";
import type { Team } from "./team.js";

type Leaf = Exclude<Value, { kind: "instruction" | "local" }>;

/** Always in brackets: C compilers warn of logic that relies on precedence. */
const logical = (sign: string) => (args: readonly Text[]) => atom(`(${infix(sign, 10)(args).text})`);

function libraryName(name: string): string {
  if (name === "factorial") return "cs_factorial";
  return `__builtin_${name === "rem" ? "fmod" : name}`;
}

export function literal(value: number): Text {
  if (value < 0) return prefix("-")([literal(-value)]);
  if (!Number.isFinite(value)) return atom(Number.isNaN(value) ? '__builtin_nan("")' : "__builtin_inf()");
  return atom(/[.e]/.test(String(value)) ? String(value) : `${value}.0`);
}

/** C in which a real is one double. */
export class ScalarC extends CurlyPrinter {
  protected readonly counterType = "int";
  protected readonly instructions: Instructions = {
    ...ARITHMETIC,
    fma: named("cs_fma"),
    abs: named("__builtin_fabs"),
    sqrt: named("__builtin_sqrt"),
    floor: named("__builtin_floor"),
    ceil: named("__builtin_ceil"),
    trunc: named("__builtin_trunc"),
    ...ORDERING,
    eq: infix("==", 8),
    neq: infix("!=", 8),
    and: logical("&"),
    or: logical("|"),
    xor: logical("^"),
    not: (args) => atom(`(${prefix("!")(args).text})`),
    if: named("cs_if"),
    scale: named("cs_scale"),
    scaleNormal: named("cs_scaleNormal"),
    exponent: named("cs_exponent"),
  };
  readonly real: string = "real";
  protected readonly mask: string = "mask";

  constructor(private readonly teams: readonly Team[] = []) {
    super();
  }

  formulaName(name: string): string {
    return name;
  }

  protected override team(statement: Team): string {
    const args = statement.args.map((arg) => this.pointer(arg)).join(", ");
    return `cs_team(w, ${this.teams.indexOf(statement)}, ${args ? `(real *const[]){${args}}` : "NULL"});`;
  }

  protected leaf(value: Leaf): Text {
    switch (value.kind) {
      case "number":
        return literal(value.value);
      case "truth":
        return atom(value.value ? "1" : "0");
      case "load":
        return atom(this.element(value.address));
      case "integer":
        return atom(`(double)(${this.int(value.value)})`);
      case "listed":
        return atom(`${value.table.name}[${this.int(value.index)}]`);
      case "gather":
        return atom(`${value.table.name}[(int)(${this.values(value.args)[0]?.text})]`);
      case "library":
        return call(libraryName(value.name), this.values(value.args));
      case "formula":
        return call(this.formulaName(value.formula.name), this.values(value.args));
      case "lookup":
        return call("cs_lookup", [atom(value.table.name), this.value(value.bits)]);
    }
  }

  protected element({ base, index }: Address): string {
    return `${base.kind === "region" ? "w->" : ""}${base.name}[${this.int(index)}]`;
  }

  protected pointer(address: Address): string {
    return `&${this.element(address)}`;
  }

  protected storedInt(address: Address): string {
    return `(int)${this.element(address)}`;
  }

  protected declarator({ mutable, local }: Definition): string {
    return `${mutable ? "" : "const "}${local.type === "real" ? this.real : this.mask}`;
  }

  protected any(mask: Text): Text {
    return mask;
  }

  protected scatter({ address, shift, value, mask }: Extract<Statement, { kind: "scatter" }>): string {
    const target = `(&${this.element(address)})[(int)(${this.value(shift).text})]`;
    return `if (${this.value(mask).text}) ${target} = ${this.value(value).text};`;
  }

  protected call({ routine, args }: Extract<Statement, { kind: "call" }>): string {
    return `${routine.name}(${["w", ...args.map((arg) => this.pointer(arg))].join(", ")});`;
  }
}

const VECTOR_CALLS =
  "fma abs sqrt floor ceil trunc min max lt leq gt geq eq neq not if scale scaleNormal exponent".split(" ");

const LONGEST_UNROLLED = 64;

/** A short loop that only copies. A compiler would call memcpy, which empties the registers and stalls the next loads. */
function isShortCopy(statement: Statement): boolean {
  if (statement.kind !== "for" || typeof statement.to !== "number" || statement.to > LONGEST_UNROLLED) return false;
  return statement.body.every((inner) => inner.kind === "store" && inner.value.kind === "load");
}

/** C in which a real is a vector of lanes. */
export class VectorC extends ScalarC {
  protected override readonly instructions = {
    ...ARITHMETIC,
    ...Object.fromEntries(VECTOR_CALLS.map((name) => [name, named(`cs_v${name}`)])),
    and: logical("&"),
    or: logical("|"),
    xor: logical("^"),
  } as Instructions;

  protected override leaf(value: Leaf): Text {
    switch (value.kind) {
      case "number":
      case "integer":
      case "listed":
        return call("cs_v", [super.leaf(value)]);
      case "truth":
        return call("cs_vtruth", [super.leaf(value)]);
      case "gather":
        return call("cs_vgather", [atom(value.table.name), ...this.values(value.args)]);
      case "library": {
        const lanes = this.values(value.args).map(({ text }) => atom(`(${text})[cs_l]`));
        return call("CS_EACH", [call(libraryName(value.name), lanes)]);
      }
      case "lookup":
        return call("cs_vlookup", [atom(value.table.name), this.value(value.bits)]);
      case "load":
      case "formula":
        return super.leaf(value);
    }
  }

  protected override storedInt(address: Address): string {
    return `${super.storedInt(address)}[0]`;
  }

  protected override statement(statement: Statement, indent: string): string {
    const text = super.statement(statement, indent);
    return isShortCopy(statement) ? `_Pragma("GCC unroll ${LONGEST_UNROLLED}") ${text}` : text;
  }

  protected override any(mask: Text): Text {
    return call("cs_vany", [mask]);
  }

  protected override scatter({ address, shift, value, mask }: Extract<Statement, { kind: "scatter" }>): string {
    return `${call("cs_vscatter", [atom(this.pointer(address)), ...this.values([shift, value, mask])]).text};`;
  }
}

/** The body of a wide loop for one cell: the lanes hold consecutive elements, and what is outside is broadcast. */
export class WideC extends VectorC {
  override readonly real = "cs_vector";
  protected override readonly mask = "cs_vmask";
  private readonly vectorLocals = new Set<Local>();

  /** Without a counter it prints a formula, all of whose locals are vectors. */
  constructor(private readonly counter?: Counter) {
    super();
  }

  override formulaName(name: string): string {
    return `${name}_wide`;
  }

  override value(value: Value): Text {
    if (value.kind === "load" && !follows(value.address, this.counter)) return call("cs_v", [super.value(value)]);
    if (value.kind !== "local" || !this.counter || this.vectorLocals.has(value)) return super.value(value);
    return call(value.type === "real" ? "cs_v" : "cs_vtruth", [super.value(value)]);
  }

  protected override declarator(definition: Definition): string {
    this.vectorLocals.add(definition.local);
    return super.declarator(definition);
  }

  protected override storedInt(address: Address): string {
    return `(int)${this.element(address)}`;
  }

  protected override element(address: Address): string {
    return follows(address, this.counter) ? `(*(cs_unaligned *)&${super.element(address)})` : super.element(address);
  }
}

export class OneCellC extends ScalarC {
  protected override statement(statement: Statement, indent: string): string {
    if (statement.kind !== "for" || !statement.wide) return super.statement(statement, indent);
    const { counter, from, to, body } = statement;
    const range = `int ${counter.name} = ${this.int(from)}; ${counter.name} < ${this.int(to)}; ${counter.name} += CS_WIDTH`;
    return `for (${range}) {\n${new WideC(counter).block(body, `${indent}  `)}${indent}}`;
  }
}
