/** Spreads a graph of tasks over parts that work side by side (after Heien et al. 2010, section 5.2). */

/** Tasks come after those that they need. One that costs nothing is an input, which every part has. */
export interface Task {
  readonly cost: number;
  readonly needs: readonly number[];
}

export interface Exchange {
  readonly task: number;
  /** The other parts that read it. */
  readonly to: readonly number[];
}

/** The parts work through the phases together. After each, they exchange what it computed for other parts. */
export interface Partition {
  readonly owners: readonly number[];
  readonly phases: readonly number[];
  /** Whether a task is cheaper to do again where it is read than to pass on. */
  readonly repeated: readonly boolean[];
  readonly exchanges: readonly Exchange[];
  /** The cost for each phase and part, repeats included. */
  readonly loads: readonly (readonly number[])[];
}

/** Passing a value on costs about as much as this many additions. */
const EXCHANGE_COST = 40;
/** A value that so many tasks read, such as the time, tells nothing of which belong together. */
const HUB = 48;
const IMBALANCE = 1.02;
const REFINEMENTS = 6;

const at = <T>(list: readonly T[], index: number): T => list[index] as T;

function neighboursOf(tasks: readonly Task[]): number[][] {
  const readers = tasks.map(() => 0);
  for (const { needs } of tasks) for (const need of needs) readers[need] = at(readers, need) + 1;
  const neighbours = tasks.map((): number[] => []);
  tasks.forEach(({ needs }, task) => {
    for (const need of needs.filter((input) => at(readers, input) <= HUB)) {
      at(neighbours, task).push(need);
      at(neighbours, need).push(task);
    }
  });
  return neighbours;
}

/** Each connected piece breadth first, towards the end that is far from its first task, so that a stretch of the order has a short border. */
function nearnessOrder(neighbours: readonly (readonly number[])[]): number[] {
  const reachedFrom = (start: number): number[] => {
    const reached = new Set([start]);
    for (const task of reached) for (const next of at(neighbours, task)) reached.add(next);
    return [...reached];
  };
  const order = new Set<number>();
  for (const task of neighbours.keys()) {
    if (!order.has(task))
      for (const reached of reachedFrom(reachedFrom(task).at(-1) as number).reverse()) order.add(reached);
  }
  return [...order];
}

/** Equal stretches of that order. Then tasks move to where most of their neighbours are, while the loads stay level. */
function assign(tasks: readonly Task[], count: number): number[] {
  const neighbours = neighboursOf(tasks);
  const share = tasks.reduce((total, { cost }) => total + cost, 0) / count || 1;
  const [owners, loads] = [tasks.map(() => 0), new Array<number>(count).fill(0)];
  const place = (task: number, part: number): void => {
    owners[task] = part;
    loads[part] = at(loads, part) + at(tasks, task).cost;
  };
  let before = 0;
  for (const task of nearnessOrder(neighbours)) {
    const { cost } = at(tasks, task);
    place(task, Math.min(count - 1, Math.floor((before + cost / 2) / share)));
    before += cost;
  }
  for (let round = 0, moved = true; moved && round < REFINEMENTS; round++) {
    moved = false;
    tasks.forEach(({ cost }, task) => {
      const home = at(owners, task);
      const pull = new Map<number, number>();
      for (const next of at(neighbours, task)) pull.set(at(owners, next), (pull.get(at(owners, next)) ?? 0) + 1);
      let best = home;
      for (const [part, strength] of pull)
        if (strength > (pull.get(best) ?? 0) && at(loads, part) + cost <= IMBALANCE * share) best = part;
      if (best === home) return;
      loads[home] = at(loads, home) - cost;
      place(task, best);
      moved = true;
    });
  }
  return owners;
}

/** Each task runs as late as it can, so that the early phases hold only what another part waits for. */
function schedule(tasks: readonly Task[], owners: readonly number[], repeated: readonly boolean[]): number[] {
  const ahead = tasks.map(() => 0);
  for (let task = tasks.length - 1; task >= 0; task--) {
    for (const need of at(tasks, task).needs.filter((input) => !repeated[input]))
      ahead[need] = Math.max(at(ahead, need), at(ahead, task) + Number(owners[need] !== owners[task]));
  }
  const last = ahead.reduce((a, b) => Math.max(a, b), 0);
  return ahead.map((distance) => last - distance);
}

export function partition(tasks: readonly Task[], count: number): Partition {
  const totals: number[] = [];
  for (const { cost, needs } of tasks) totals.push(needs.reduce((total, need) => total + at(totals, need), cost));
  const repeated = totals.map((total) => total <= EXCHANGE_COST);
  const owners = assign(tasks, count);
  const phases = schedule(tasks, owners, repeated);

  const length = phases.reduce((a, b) => Math.max(a, b), 0) + 1;
  const loads = Array.from({ length }, () => new Array<number>(count).fill(0));
  const done = loads.map((row) => row.map(() => new Set<number>()));
  const readers = new Map<number, Set<number>>();
  const charge = (task: number, phase: number, part: number): void => {
    const [computed, row] = [at(at(done, phase), part), at(loads, phase)];
    if (computed.has(task)) return;
    computed.add(task);
    row[part] = at(row, part) + at(tasks, task).cost;
    for (const need of at(tasks, task).needs) {
      if (repeated[need]) charge(need, phase, part);
      else if (owners[need] !== part) readers.set(need, (readers.get(need) ?? new Set<number>()).add(part));
    }
  };
  for (const task of tasks.keys()) charge(task, at(phases, task), at(owners, task));
  const exchanges = [...readers].map(([task, to]) => ({ task, to: [...to].sort((a, b) => a - b) }));
  return { owners, phases, repeated, exchanges, loads };
}

/** The time that the phases take, in the units of the costs, if waiting and passing values on were free. */
export function spanOf({ loads }: Partition): number {
  return loads.reduce((total, row) => total + Math.max(...row), 0);
}
