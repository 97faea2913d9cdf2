import { claimInts } from '../lts/int-list.js';

/**
 * A map from the ids of interned states to their values in a slot. States that are made together have ids close together, and
 * so stay close in the table.
 */
export class ValueIndex {
  /** Pairs of an id, or 0, and a value. */
  private cells: Int32Array = new Int32Array(16);
  private size = 0;

  /** It answers -1 for an id that it lacks. */
  get(id: number): number {
    const cell = this.cellOf(id);
    return this.cells[cell] === 0 ? -1 : this.cells[cell + 1];
  }

  set(id: number, value: number): void {
    if (4 * this.size >= this.cells.length) this.grow();
    const cell = this.cellOf(id);
    if (this.cells[cell] === 0) this.size++;
    this.cells[cell] = id;
    this.cells[cell + 1] = value;
  }

  private cellOf(id: number): number {
    const { cells } = this;
    const mask = cells.length - 2;
    let cell = (2 * ((Math.imul(id >>> 3, 0x9e3779b1) >>> 5) ^ (id & 7))) & mask;
    while (cells[cell] !== 0 && cells[cell] !== id) cell = (cell + 2) & mask;
    return cell;
  }

  private grow(): void {
    const old = this.cells;
    this.cells = claimInts(4 * old.length);
    this.size = 0;
    for (let cell = 0; cell < old.length; cell += 2) if (old[cell] !== 0) this.set(old[cell], old[cell + 1]);
  }
}
