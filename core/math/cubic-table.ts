const CACHED_CELLS = 64;

/**
 * A costly, slowly changing vector function of time, replaced by one cubic for each cell of a fixed grid.
 * Cells are fitted on demand and memory is bounded; a value never depends on what was asked before.
 */
export class CubicTable {
  private readonly cellInSlot = new Float64Array(CACHED_CELLS).fill(NaN);
  private readonly differences: Float64Array;
  private readonly value: Float64Array;

  constructor(
    width: number,
    private readonly cellS: number,
    private readonly sample: (tS: number) => ArrayLike<number>,
  ) {
    this.differences = new Float64Array(CACHED_CELLS * width * 4);
    this.value = new Float64Array(width);
  }

  /** The result is overwritten by the next call. */
  at(tS: number): Float64Array {
    const { value, differences: d } = this;
    const cell = Math.floor(tS / this.cellS);
    const slot = cell & (CACHED_CELLS - 1);
    const first = slot * value.length * 4;
    if (this.cellInSlot[slot] !== cell) {
      this.fit(cell, first);
      this.cellInSlot[slot] = cell;
    }
    const u = 3 * (tS / this.cellS - cell);
    for (let i = 0, k = first; i < value.length; i++, k += 4) {
      value[i] = d[k] + u * (d[k + 1] + (u - 1) * (d[k + 2] + (u - 2) * d[k + 3]));
    }
    return value;
  }

  /** Newton's forward differences through the cell's ends and thirds. */
  private fit(cell: number, first: number): void {
    const [a, b, c, d] = [0, 1, 2, 3].map((third) => this.sample((cell + third / 3) * this.cellS));
    for (let i = 0; i < this.value.length; i++) {
      const terms = [a[i], b[i] - a[i], (c[i] - 2 * b[i] + a[i]) / 2, (d[i] - 3 * c[i] + 3 * b[i] - a[i]) / 6];
      this.differences.set(terms, first + 4 * i);
    }
  }
}
