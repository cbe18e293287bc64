/** Sorts the workspace into classes of storage, so that a cell at rest need not keep the scratch of its steps. */

import type { Program, Region } from "../kernel/ir.js";
import { liveRegions } from "../kernel/passes/liveness.js";
import { WIDEST } from "../kernel/passes/wide.js";
import { COUNTERS, FIELD, FIELDS, type Span } from "../kernel/protocol.js";
import { addressOf, type Cell, type Vector } from "../kernel/vector.js";

/** What a host itself reads or writes. */
export interface Exposed {
  /** These belong to the cell, whatever the kernel does with them. */
  readonly slots: readonly Cell[];
  /** These belong to a job, and the host puts them in each lane or takes them from it. */
  readonly transit: readonly Vector[];
}

/**
 * Moves the regions into this order: the fields, all else that a cell keeps, what is in transit, and the scratch. Gives
 * the program, and a cell's memory, which leaves out the settings.
 */
export function sortStorage(program: Program, { slots, transit }: Exposed): { program: Program; memory: Span } {
  const { regions, traits } = program;
  const passing = new Set(transit.filter(({ length }) => length > 0).map(({ address }) => address.base as Region));
  const kept = new Set([...liveRegions(program), ...slots.map((cell) => addressOf(cell).base)]);
  const classOf = (region: Region, i: number) =>
    passing.has(region) ? "transit" : i < FIELDS.length || kept.has(region) ? "kept" : "scratch";
  const inClass = (name: string): Region[] => regions.filter((region, i) => classOf(region, i) === name);

  const sorted: Region[] = [];
  let size = 0;
  const place = (members: Iterable<Region>): number => {
    for (const region of members) {
      // Wide loops need their vectors aligned.
      const gap = traits.batches && !traits.manyLanes && region.length % WIDEST === 0 ? -size & (WIDEST - 1) : 0;
      if (gap > 0) sorted.push({ kind: "region", name: `cs_gap${size}`, offset: size, length: gap });
      // Every address refers to its region, so this moves them all.
      sorted.push(Object.assign(region, { offset: size + gap }));
      size += gap + region.length;
    }
    return size;
  };
  const memoryEnd = place(inClass("kept"));
  place([...passing, ...inClass("scratch")]);
  const start = FIELD[COUNTERS[0]];
  return {
    program: { ...program, regions: sorted, size, scratch: memoryEnd },
    memory: { offset: start, length: memoryEnd - start },
  };
}
