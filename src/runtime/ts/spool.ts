/**
 * Deals cells to threads, and puts their frames back in the order of the cells. Any thread may write; one reads.
 *
 * Only a window of cells past the head (the cell being read) is dealt, and each has a slot. A slot's bytes are cut into
 * blocks: block b of slot s lies at (b × window + s) × block. Every slot's first block is in memory, and the rest are
 * in the overflow, so memory is bounded whatever the run's length.
 */

import { present } from "../../diagnostics/error.js";
import { COUNTERS, FIELD, REPORTS, STATUS } from "../../kernel/protocol.js";
import { FRAME_HEADER } from "./frames.js";
import type { Job, Tally } from "./job.js";
import { recordBytes } from "./lanes.js";
import type { Failure } from "./messages.js";

/** Storage that all threads share, such as a temporary file. */
export interface Overflow {
  write(bytes: Uint8Array, position: number): void;
  read(bytes: Uint8Array, position: number): void;
}

/** What is kept of a cell that has ended. */
export const ENDING = [...COUNTERS, ...REPORTS] as const;
export const FIRST_ENDING = FIELD[ENDING[0]];

/** The spool's state, which can be posted to a worker. */
export interface SpoolMemory {
  readonly cells: number;
  readonly window: number;
  readonly block: number;
  /** Whether a cell can outgrow its first block. */
  readonly overflows: boolean;
  readonly control: Int32Array;
  readonly ended: Int32Array;
  /** For each slot, the bytes written, the bytes read, and the count at which its first block starts. */
  readonly counts: BigInt64Array;
  readonly endings: Float64Array;
  /** The first cell that was found to be slow: its number, time, reason and culprit. */
  readonly slow: Float64Array;
  readonly bytes: Uint8Array;
}

const [NEXT, HEAD, SLOW] = [0, 16, 24];
/** The states of the record of a slow cell. */
const [EMPTY, CLAIMED, FILLED, TAKEN] = [0, 1, 2, 3];
const [WRITTEN, READ, BASE] = [0, 1, 2];
const BYTES_PER_THREAD = 16 << 20;
const WIDEST_WINDOW = 1 << 16;
/** One cell may take this many times as long as the others before lanes stand idle. */
const SLOTS_PER_LANE = 8;
/** The head's thread pauses when it is this far ahead of the reader. */
const BACKLOG = 4 << 20;

/** Of one cell's frames. Only a channel with room for one record is known to get no more. */
function mostBytes(job: Job): number {
  const rows = Math.max(1, job.settings.lastRow - job.settings.firstRow + 1);
  return job.channels.reduce((sum, { length, width }, n) => {
    const records = n === 0 ? rows : width === 0 ? 0 : length === width ? 1 : Number.POSITIVE_INFINITY;
    return sum + records * (FRAME_HEADER + recordBytes(job, n));
  }, 0);
}

export function spoolMemory(job: Job, lanes: number, threads: number): SpoolMemory {
  const allocate = (size: number): ArrayBufferLike => new (threads > 1 ? SharedArrayBuffer : ArrayBuffer)(size);
  const memory = BYTES_PER_THREAD * (threads + 1);
  const perCell = mostBytes(job);
  const fitting = Math.min(WIDEST_WINDOW, Math.floor(memory / perCell));
  const window = Math.min(job.cells, Math.max(fitting, SLOTS_PER_LANE * lanes * threads));
  const block = Math.min(perCell, Math.floor(Math.min(memory, 2 ** 30) / window));
  return {
    cells: job.cells,
    window,
    block,
    overflows: block < perCell,
    control: new Int32Array(allocate(128)),
    ended: new Int32Array(allocate(4 * window)),
    counts: new BigInt64Array(allocate(8 * 3 * window)),
    endings: new Float64Array(allocate(8 * ENDING.length * window)),
    slow: new Float64Array(allocate(8 * 4)),
    bytes: new Uint8Array(allocate(window * block)),
  };
}

export class Spool {
  /** The reader's account of the cells that it has passed. */
  readonly tally: Tally = { counters: Object.fromEntries(COUNTERS.map((name) => [name, 0])) as Tally["counters"] };

  constructor(
    private readonly memory: SpoolMemory,
    private readonly overflow?: Overflow,
  ) {}

  /** Whether every cell has been dealt. */
  get dealt(): boolean {
    return Atomics.load(this.memory.control, NEXT) === this.memory.cells;
  }

  /** Whether there is no more to read. */
  get drained(): boolean {
    return this.tally.failure !== undefined || Atomics.load(this.memory.control, HEAD) === this.memory.cells;
  }

  /** The next cell, or -1 when there is none for now. */
  deal(): number {
    const { control, cells, window } = this.memory;
    for (;;) {
      const cell = Atomics.load(control, NEXT);
      if (cell === cells || cell >= Atomics.load(control, HEAD) + window) return -1;
      if (Atomics.compareExchange(control, NEXT, cell, cell + 1) === cell) return cell;
    }
  }

  /** Whether the reader is at this cell and far behind it. */
  congested(cell: number): boolean {
    if (cell !== Atomics.load(this.memory.control, HEAD)) return false;
    const slot = cell % this.memory.window;
    return this.count(slot, WRITTEN) - this.count(slot, READ) > BACKLOG;
  }

  write(cell: number, bytes: Uint8Array, length: number): void {
    if (length === 0) return;
    const slot = cell % this.memory.window;
    const written = this.count(slot, WRITTEN);
    // With nothing left to read, the reader is not looking, so the slot can start again from its first block.
    if (written === this.count(slot, READ)) this.setCount(slot, BASE, written);
    this.transfer("write", slot, written - this.count(slot, BASE), bytes, 0, length);
    this.setCount(slot, WRITTEN, written + length);
  }

  /** `ending` is laid out as `ENDING`. */
  end(cell: number, ending: Float64Array): void {
    const slot = cell % this.memory.window;
    this.memory.endings.set(ending, slot * ENDING.length);
    Atomics.store(this.memory.ended, slot, 1);
  }

  reportSlow({ cell, time, status, culprit }: Failure): void {
    const { control, slow } = this.memory;
    if (Atomics.compareExchange(control, SLOW, EMPTY, CLAIMED) !== EMPTY) return;
    slow.set([cell, time, status, culprit]);
    Atomics.store(control, SLOW, FILLED);
  }

  /** The first slow cell, once. */
  takeSlow(): Failure | undefined {
    if (Atomics.compareExchange(this.memory.control, SLOW, FILLED, TAKEN) !== FILLED) return undefined;
    const [cell = 0, time = 0, status = 0, culprit = 0] = this.memory.slow;
    return { cell, time, status, culprit };
  }

  /** Moves the bytes that are next in order into `bytes`, from `start` on, and returns where they end. */
  read(bytes: Uint8Array, start: number): number {
    const { control, window, ended } = this.memory;
    let at = start;
    while (!this.drained) {
      const cell = Atomics.load(control, HEAD);
      const slot = cell % window;
      // Asked first: once a cell has ended, its count is final.
      const complete = Atomics.load(ended, slot) === 1;
      const read = this.count(slot, READ);
      const waiting = this.count(slot, WRITTEN) - read;
      const length = Math.min(waiting, bytes.length - at);
      if (length > 0) {
        this.transfer("read", slot, read - this.count(slot, BASE), bytes, at, length);
        this.setCount(slot, READ, read + length);
        at += length;
      }
      if (!complete || length < waiting) break;
      this.account(cell, slot * ENDING.length);
      Atomics.store(ended, slot, 0);
      Atomics.store(control, HEAD, cell + 1);
    }
    return at;
  }

  private account(cell: number, at: number): void {
    const { tally } = this;
    const field = (offset: number): number => this.memory.endings[at + offset - FIRST_ENDING] as number;
    const status = field(FIELD.status);
    if (status !== STATUS.finished)
      tally.failure = { cell, status, time: field(FIELD.time), culprit: field(FIELD.culprit) };
    if (field(FIELD.slid)) tally.slid ??= { cell, time: field(FIELD.slidAt) };
    for (const name of COUNTERS) tally.counters[name] += field(FIELD[name]);
  }

  private transfer(way: keyof Overflow, slot: number, offset: number, bytes: Uint8Array, at: number, length: number) {
    const { block, window, bytes: store } = this.memory;
    for (let done = 0; done < length; ) {
      const index = Math.floor((offset + done) / block);
      const within = offset + done - index * block;
      const size = Math.min(length - done, block - within);
      const [start, position] = [at + done, (index * window + slot) * block + within];
      if (index > 0) present(this.overflow)[way](bytes.subarray(start, start + size), position - store.length);
      else if (way === "write") copyBytes(bytes, start, store, position, size);
      else copyBytes(store, position, bytes, start, size);
      done += size;
    }
  }

  private count(slot: number, which: number): number {
    return Number(Atomics.load(this.memory.counts, 3 * slot + which));
  }

  private setCount(slot: number, which: number, value: number): void {
    Atomics.store(this.memory.counts, 3 * slot + which, BigInt(value));
  }
}

function copyBytes(from: Uint8Array, start: number, to: Uint8Array, at: number, length: number): void {
  if (length > 64) to.set(from.subarray(start, start + length), at);
  else for (let i = 0; i < length; i++) to[at + i] = from[start + i] as number;
}
