/**
 * Results travel from the lanes to their reader as frames. Each is a channel's number and a length in bytes, as two
 * 32-bit integers, and then whole records. A record is its cell and its numbers, as doubles; only rows may be CSV instead.
 * All is in this machine's byte order.
 */

export const FRAME_HEADER = 8;

/** A program in another process sends these among its results, as if they were channels. */
export const REPORT = { progress: 8, slow: 9, outcome: 10 } as const;

/** Some whole records of each channel, by its number. */
export type Batch = readonly (Uint8Array | undefined)[];

export const LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

export function doublesOf(bytes: Uint8Array | undefined): Float64Array {
  return bytes ? new Float64Array(bytes.buffer, bytes.byteOffset, bytes.length / 8) : new Float64Array(0);
}

/** Sorts a stream of frames by channel. Its chunks may end anywhere. */
export class FrameReader {
  private rest = new Uint8Array(0);

  read(chunk: Uint8Array): Batch {
    const bytes = this.rest.length === 0 ? chunk : new Uint8Array(this.rest.length + chunk.length);
    if (bytes !== chunk) {
      bytes.set(this.rest);
      bytes.set(chunk, this.rest.length);
    }
    const lengths: number[] = [];
    const end = eachFrame(bytes, (channel, _start, length) => {
      lengths[channel] = (lengths[channel] ?? 0) + length;
    });
    this.rest = Uint8Array.from(bytes.subarray(end));

    const batch = lengths.map((length) => new Uint8Array(length));
    lengths.fill(0);
    eachFrame(bytes, (channel, start, length) => {
      copyBytes(bytes, start, batch[channel] as Uint8Array, lengths[channel] as number, length);
      (lengths[channel] as number) += length;
    });
    return batch;
  }
}

/** Gives where the last whole frame ends. */
function eachFrame(bytes: Uint8Array, visit: (channel: number, start: number, length: number) => void): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;
  while (at + FRAME_HEADER <= bytes.length) {
    const length = view.getInt32(at + 4, LITTLE_ENDIAN);
    if (at + FRAME_HEADER + length > bytes.length) break;
    visit(view.getInt32(at, LITTLE_ENDIAN), at + FRAME_HEADER, length);
    at += FRAME_HEADER + length;
  }
  return at;
}

export function copyBytes(from: Uint8Array, start: number, to: Uint8Array, at: number, length: number): void {
  if (length > 64) to.set(from.subarray(start, start + length), at);
  else for (let i = 0; i < length; i++) to[at + i] = from[start + i] as number;
}
