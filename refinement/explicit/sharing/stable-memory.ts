/**
 * Memory that foreign code may go on using after the call that gave it the address. koffi allows a typed array to
 * be used only during that call, so the arguments of a non-blocking collective are copied through this.
 */
import { LostWorker } from '../../budget/halt.js';

export interface Allocator {
  alloc(type: string, length: number): unknown;
  view(pointer: unknown, length: number): ArrayBuffer;
  free(pointer: unknown): void;
}

/** A block larger than this is freed after one use. */
const KEPT_BYTES = 2 ** 22;

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

export class StableBlock {
  private pointer: unknown;
  private bytes = new Uint8Array(0);

  constructor(private readonly koffi: Allocator) {}

  /** Answers the address of a copy of the data, or only of room for it. */
  hold(data: ArrayBufferView, copy: boolean): unknown {
    if (!this.pointer || data.byteLength > this.bytes.length) {
      const length = Math.max(256, data.byteLength, Math.min(2 * data.byteLength, KEPT_BYTES));
      this.free();
      try {
        this.pointer = this.koffi.alloc('uint8_t', length);
      } catch {
        throw new LostWorker('there is no memory for a message between ranks, so there is no verdict');
      }
      this.bytes = new Uint8Array(this.koffi.view(this.pointer, length));
    }
    if (copy) this.bytes.set(bytesOf(data));
    return this.pointer;
  }

  /** Ends a use, and copies out what was received. */
  release(into?: ArrayBufferView): void {
    if (into) bytesOf(into).set(this.bytes.subarray(0, into.byteLength));
    if (this.bytes.length > KEPT_BYTES) this.free();
  }

  private free(): void {
    if (this.pointer) this.koffi.free(this.pointer);
    this.pointer = undefined;
    this.bytes = new Uint8Array(0);
  }
}
