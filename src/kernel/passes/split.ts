import { present } from "../../diagnostics/error.js";
import { costOf } from "../../math/cost.js";
import type { Expr } from "../../math/graph.js";
import { postOrder, useCounts } from "../../math/traverse.js";
import { partition, spanOf, type Task } from "../../structure/partition.js";
import type { Transfer } from "../ir.js";
import { type Section, type Store, valuesOf } from "../section.js";
import { addressOf, type Cell, type Vector } from "../vector.js";
import { pieceOf } from "./carry.js";

/** What the members of a team do between two barriers. */
export interface Phase {
  readonly sections: readonly Section[];
  readonly transfers: readonly Transfer[];
}

const LEAST_COST = 64;
/** A section whose parts would mostly wait for one another, as in a banded elimination, stays whole. */
const LEAST_GAIN = 1.15;
const MOST_PHASES = 8;

/** A task is a stored or shared value, with all that only it reads: an equation, once its temporaries are put in. */
function tasksOf(roots: readonly Expr[]): { heads: Expr[]; tasks: Task[] } {
  const [uses, stored] = [useCounts(roots), new Set(roots)];
  const isHead = (node: Expr): boolean => stored.has(node) || node.kind === "symbol" || uses.get(node) !== 1;
  const heads = postOrder(roots).filter((node) => node.kind !== "constant" && isHead(node));
  const indexOf = new Map(heads.map((head, i) => [head, i]));
  const tasks = heads.map((head): Task => {
    const tree = postOrder([head], (node) => node !== head && indexOf.has(node));
    const needs = tree.flatMap((node) => (node.kind === "apply" ? node.args : [])).flatMap((n) => indexOf.get(n) ?? []);
    return { cost: tree.reduce((total, node) => total + costOf(node), 0), needs: [...new Set(needs)] };
  });
  return { heads, tasks };
}

/** Joins neighbours in the workspace that go the same way. */
function joined(transfers: readonly Transfer[]): Transfer[] {
  const wayOf = ({ from, to, address }: Transfer): string => `${from} ${to} ${address.base.name}`;
  const startOf = ({ address }: Transfer): number => address.index as number;
  const keyed = transfers.map((transfer) => ({ transfer, way: wayOf(transfer) }));
  keyed.sort((a, b) => (a.way === b.way ? startOf(a.transfer) - startOf(b.transfer) : a.way < b.way ? -1 : 1));
  const runs: Transfer[] = [];
  keyed.forEach(({ transfer, way }, i) => {
    const last = runs.at(-1);
    if (last && keyed[i - 1]?.way === way && startOf(last) + last.length === startOf(transfer))
      runs[runs.length - 1] = { ...last, length: last.length + 1 };
    else runs.push(transfer);
  });
  return runs;
}

/** A section as phases of a team, or undefined if it is better left whole. Every value keeps its bits. */
export function split(section: Section, members: number, allocate: (length: number) => Vector): Phase[] | undefined {
  const { heads, tasks } = tasksOf(valuesOf(section));
  const cost = tasks.reduce((total, task) => total + task.cost, 0);
  if (cost < LEAST_COST) return undefined;
  const plan = partition(tasks, members);
  if (cost < LEAST_GAIN * spanOf(plan) || plan.loads.length > MOST_PHASES) return undefined;

  const { owners, phases, repeated } = plan;
  const placeOf = (task: number): number => present(phases[task]) * members + present(owners[task]);
  const crossing = new Set(
    tasks.flatMap(({ needs }, task) => needs.filter((need) => !repeated[need] && placeOf(need) !== placeOf(task))),
  );
  // By place, so that two members seldom write to one cache line.
  const passed = [...crossing].sort((a, b) => placeOf(a) - placeOf(b));
  const carried = allocate(passed.length);
  const stores = Array.from({ length: plan.loads.length * members }, (): Store[] => []);
  const transfers = plan.loads.map((): Transfer[] => []);
  const everyone = [...Array(members).keys()];
  const add = (place: number, target: Cell, value: Expr, readers: readonly number[]): void => {
    const from = place % members;
    const to = readers.filter((member) => member !== from);
    stores[place]?.push([target, value]);
    if (to.length > 0)
      transfers[Math.floor(place / members)]?.push({ from, to, address: addressOf(target), length: 1 });
  };
  const readers = new Map(plan.exchanges.map(({ task, to }) => [task, to]));
  for (const [i, task] of passed.entries())
    add(placeOf(task), carried.at(i), present(heads[task]), readers.get(task) ?? []);
  const places = new Map(heads.map((head, task) => [head, placeOf(task)]));
  for (const [target, value] of section.stores)
    add(places.get(value) ?? stores.length - members, target, value, everyone);

  const cells = new Map(passed.map((task, i) => [present(heads[task]), carried.at(i)]));
  const sections = stores.map((placed, place) =>
    pieceOf(
      placed,
      (node) => (places.get(node) === place ? undefined : cells.get(node)),
      (node) => section.labels.get(node),
    ),
  );
  return transfers.map((ofPhase, phase) => ({
    sections: sections.slice(phase * members, (phase + 1) * members),
    transfers: joined(ofPhase),
  }));
}
