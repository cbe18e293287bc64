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

/** For doubles. */
const aligned = (length: number): number => 8 * Math.ceil(length / 8);

const sizeAt = (view: DataView, frame: number): number =>
  frame + FRAME_HEADER <= view.byteLength ? view.getInt32(frame + 4, LITTLE_ENDIAN) : 0;

/** Sorts a stream of frames by channel. Its chunks may end anywhere. */
export class FrameReader {
  private rest = new Uint8Array(0);

  read(chunk: Uint8Array): Batch {
    // A million cells send as many frames, and only `copyWithin` moves one without making an object.
    const length = this.rest.length + chunk.length;
    const bytes = new Uint8Array(2 * aligned(length));
    bytes.set(this.rest);
    bytes.set(chunk, this.rest.length);
    const view = new DataView(bytes.buffer, 0, length);
    const sizes = new Int32Array(REPORT.outcome + 1);
    let end = 0;
    for (let size = sizeAt(view, end); end + FRAME_HEADER + size <= length; size = sizeAt(view, end)) {
      (sizes[view.getInt32(end, LITTLE_ENDIAN)] as number) += size;
      end += FRAME_HEADER + size;
    }
    this.rest = bytes.slice(end, length);

    const places = new Int32Array(sizes.length + 1).fill(aligned(length));
    for (const [channel, size] of sizes.entries()) places[channel + 1] = (places[channel] as number) + aligned(size);
    const batch = Array.from(sizes, (size, n) =>
      size > 0 ? new Uint8Array(bytes.buffer, places[n], size) : undefined,
    );
    for (let at = 0; at < end; ) {
      const [channel, size] = [view.getInt32(at, LITTLE_ENDIAN), sizeAt(view, at)];
      bytes.copyWithin(places[channel] as number, at + FRAME_HEADER, at + FRAME_HEADER + size);
      (places[channel] as number) += size;
      at += FRAME_HEADER + size;
    }
    return batch;
  }
}
