import type { Span } from '../pages/spec.js';

/** Keeps every item until it has `limit`, then every second, every fourth, and so on, evenly over all that it saw. */
export class Thinned<Item> {
  items: Item[] = [];
  stride = 1;
  private seen = 0;

  constructor(private readonly limit: number) {}

  add(item: Item): void {
    if (this.seen++ % this.stride !== 0) return;
    if (this.items.push(item) <= this.limit) return;
    this.items = this.items.filter((_, index) => index % 2 === 0);
    this.stride *= 2;
  }
}

/** Spans in order of time. Past `limit` of them, ever wider gaps are closed. */
export class SpanSet {
  spans: Span[] = [];
  private closedGap = 0;

  constructor(private readonly limit: number) {}

  add(span: Span): void {
    this.append(span);
    while (this.spans.length > this.limit) {
      this.closedGap = Math.max(1, 2 * this.closedGap);
      for (const earlier of this.spans.splice(0)) this.append(earlier);
    }
  }

  private append({ start, end }: Span): void {
    const last = this.spans.at(-1);
    if (!last || start - last.end > this.closedGap) this.spans.push({ start, end });
    else this.spans[this.spans.length - 1] = { start: Math.min(last.start, start), end: Math.max(last.end, end) };
  }
}
