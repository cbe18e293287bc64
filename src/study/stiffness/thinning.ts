/** Chooses, as the steps stream by, the few whose Jacobians are worth their eigenvalues. */
import type { Pattern } from "../../structure/elimination.js";

export interface Snapshot {
  readonly time: number;
  /** The length of the step that ended here; 0 at the start. */
  readonly step: number;
  /** The Jacobian's entries. */
  readonly entries: readonly number[];
}

/** Consecutive steps from the time `from`, and the stiffest of them. */
interface Stretch {
  readonly from: number;
  to: number;
  count: number;
  stiffest: Snapshot;
  weight: number;
}

/**
 * Keeps the first step, the last, and the stiffest of each of at most `most` stretches, which are short both in steps
 * and in time. Stiffness is judged by Σ|JᵢⱼJⱼᵢ|: it is cheap, no choice of units changes it, and it bounds |Σλ²|.
 */
export class Thinning {
  private readonly stretches: Stretch[] = [];
  private stride = 1;
  private first: Snapshot | undefined;
  private last: Snapshot | undefined;
  private readonly longest: number;
  /** For each entry, the one across the diagonal, or -1. */
  private readonly mirrors: readonly number[];

  constructor(
    { size, rows, columns }: Pattern,
    end: number,
    private readonly most: number,
  ) {
    const places = new Map(rows.map((row, e) => [row * size + (columns[e] as number), e]));
    this.mirrors = rows.map((row, e) => places.get((columns[e] as number) * size + row) ?? -1);
    this.longest = (4 * end) / most;
  }

  get kept(): Snapshot[] {
    return [...new Set([this.first, ...this.stretches.map(({ stiffest }) => stiffest), this.last])].flatMap(
      (kept) => kept ?? [],
    );
  }

  add(snapshot: Snapshot): void {
    const { time, entries } = snapshot;
    const weight = this.mirrors.reduce(
      (sum, mirror, e) => (mirror < 0 ? sum : sum + Math.abs((entries[e] as number) * (entries[mirror] as number))),
      0,
    );
    this.first ??= snapshot;
    this.last = snapshot;
    this.append({ from: time, to: time, count: 1, stiffest: snapshot, weight });
    while (this.stretches.length > this.most) {
      this.stride = Math.ceil(1.5 * this.stride);
      for (const stretch of this.stretches.splice(0)) this.append(stretch);
    }
  }

  private append(next: Stretch): void {
    const open = this.stretches.at(-1);
    if (!open || open.count + next.count > this.stride || next.to - open.from > this.longest) {
      this.stretches.push(next);
      return;
    }
    open.to = next.to;
    open.count += next.count;
    if (next.weight > open.weight) [open.stiffest, open.weight] = [next.stiffest, next.weight];
  }
}
