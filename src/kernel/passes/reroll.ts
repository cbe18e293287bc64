/**
 * A large model is mostly a few equations many times over, with other variables and numbers. As loops over tables of
 * those, it compiles in a moment and stays in the processor's cache. Every value keeps its bits.
 */

import { present } from "../../diagnostics/error.js";
import { type Apply, apply, convert, type Expr } from "../../math/graph.js";
import { bottomUp, useCounts, withOperands } from "../../math/traverse.js";
import type { Int } from "../ir.js";
import { isOwn, type Layout } from "../layout.js";
import { type Section, type Store, valuesOf } from "../section.js";
import { addressOf, type Cell, cellOf, entry, isCell, plus, times, type Vector } from "../vector.js";
import { loader } from "./carry.js";

const FEWEST_STORES = 600;
const SHORTEST_LOOP = 8;
/** A larger tree is broken up, because its parts are likelier to recur than the whole. */
const LARGEST_TREE = 48;

/** Expressions of one shape, none of which reads another. */
interface Group {
  readonly level: number;
  /** Values that others read, or else stores. */
  readonly members: { readonly value: Expr; readonly target: Cell | undefined }[];
}

export interface Emitter {
  loop(count: number, body: (index: Int) => readonly Store[]): void;
  straight(stores: readonly Store[]): void;
  callEach(op: Apply["op"], operands: readonly Vector[], results: Vector): void;
}

const isCall = (node: Expr): node is Apply => node.kind === "apply" && isOwn(node.op.name);

/** The groups in an order in which they can run, and the nodes that pass between them. */
function groupsOf(section: Section): { groups: Group[]; heads: Set<Expr> } {
  const roots = valuesOf(section);
  const uses = useCounts(roots);
  const [heads, groups, shapes] = [new Set<Expr>(), new Map<string, Group>(), new Map<string, number>()];
  const numbered = (text: string): number => shapes.get(text) ?? shapes.set(text, shapes.size).size - 1;
  const join = (key: string, level: number, value: Expr, target?: Cell): void => {
    const groupKey = `${level} ${key}`;
    if (!groups.get(groupKey)?.members.push({ value, target }))
      groups.set(groupKey, { level, members: [{ value, target }] });
  };
  const describe = bottomUp<{ shape: number; level: number; size: number }>((node, args) => {
    if (node.kind !== "apply") {
      return { shape: numbered(isCell(node) ? addressOf(node).base.name : `(${node.type})`), level: 0, size: 0 };
    }
    const shape = numbered(`${node.op.id}(${args.map((arg) => arg.shape)})`);
    const level = Math.max(0, ...args.map((arg) => arg.level));
    const size = args.reduce((total, arg) => total + arg.size, 1);
    if (uses.get(node) === 1 && size < LARGEST_TREE && !isCall(node)) return { shape, level, size };
    heads.add(node);
    join(String(shape), level, node);
    return { shape: numbered(`(kept ${node.type})`), level: level + 1, size: 0 };
  });
  for (const [target, value] of section.stores) {
    const { shape, level } = describe(value);
    join(`${shape} ${addressOf(target).base.name}`, level, value, target);
  }
  return { groups: [...groups.values()].sort((a, b) => a.level - b.level), heads };
}

/** What stands for a different cell or number in each round. The cells lie in one array. */
function varying(k: Layout, leaves: readonly Expr[], round: Int): Expr {
  const first = present(leaves[0]);
  if (leaves.every((leaf) => leaf === first)) return first;
  const numbers = leaves.map((leaf) =>
    leaf.kind === "constant" ? leaf.value : (addressOf(leaf as Cell).index as number),
  );
  if (!isCell(first))
    return convert(
      cellOf("number", { kind: "listed", table: k.table("numbers", numbers, "real"), index: round }),
      first.type,
    );
  const [start = 0, second = 0] = numbers;
  const stride = second - start;
  const regular = stride > 0 && numbers.every((index, i) => index === start + i * stride);
  const index = regular
    ? plus(start, stride === 1 ? round : times(stride, round))
    : entry(k.table("places", numbers), round);
  return cellOf(first.name, { kind: "load", address: { base: addressOf(first).base, index } });
}

/** Emits a section as loops, or nothing if too little of it recurs. Returns which. */
export function reroll(k: Layout, section: Section, emit: Emitter): boolean {
  if (section.stores.length < FEWEST_STORES) return false;
  const { groups, heads } = groupsOf(section);
  const isLoop = ({ members }: Group): boolean => members.length >= SHORTEST_LOOP;
  const count = (some: readonly Group[]): number => some.reduce((total, { members }) => total + members.length, 0);
  if (count(groups.filter(isLoop)) < 0.75 * count(groups)) return false;

  // Each group's values lie side by side, from a place at which a wide loop may begin.
  const kept = groups.filter(({ members }) => !members[0]?.target);
  const slices = k.slices(
    "kept",
    kept.map(({ members }) => members.length),
  );
  const resultsOf = new Map(kept.map((group, i) => [group, present(slices[i])]));
  const cells = new Map<Expr, Cell>(
    [...resultsOf].flatMap(([{ members }, results]) => members.map(({ value }, i) => [value, results.at(i)] as const)),
  );
  const across = (nodes: readonly Expr[], round: Int, open = false): Expr => {
    const first = present(nodes[0]);
    if (first.kind !== "apply") return varying(k, nodes, round);
    if (!open && heads.has(first)) {
      const places = nodes.map((node) => present(cells.get(node)));
      return convert(varying(k, places, round), first.type);
    }
    return apply(first.op, ...first.args.map((_, n) => across(operandsAt(nodes, n), round)));
  };
  const read = loader(cells);

  let loose: Store[] = [];
  groups.forEach((group, g) => {
    const values = group.members.map(({ value }) => value);
    const results = resultsOf.get(group);
    const targets = group.members.map(({ target }, i) => target ?? present(results).at(i));
    const first = present(values[0]);
    if (!isLoop(group)) {
      const withReads = (value: Expr): Expr =>
        results && value.kind === "apply" ? withOperands(value, value.args.map(read)) : read(value);
      for (const [i, value] of values.entries()) loose.push([present(targets[i]), withReads(value)]);
    } else if (results && isCall(first)) {
      const operands = first.args.map(() => k.vector("operand", values.length));
      emit.loop(values.length, (i) => operands.map((operand, n) => [operand.at(i), across(operandsAt(values, n), i)]));
      emit.callEach(first.op, operands, results);
    } else
      emit.loop(values.length, (i) => [[varying(k, targets, i) as Cell, across(values, i, results !== undefined)]]);
    if (loose.length > 0 && groups[g + 1]?.level !== group.level) {
      emit.straight(loose);
      loose = [];
    }
  });
  return true;
}

const operandsAt = (nodes: readonly Expr[], n: number): Expr[] => nodes.map((node) => present((node as Apply).args[n]));
