/** In seconds since some epoch. It holds its start but not its end. */
export interface Span {
  readonly startS: number;
  readonly endS: number;
}

export function totalLengthS(spans: readonly Span[]): number {
  return spans.reduce((sum, { startS, endS }) => sum + endS - startS, 0);
}

/** Appends a span, joining it to the last one if they touch. */
export function extendSpans(spans: Span[], startS: number, endS: number): void {
  const last = spans.at(-1);
  if (last?.endS === startS) spans[spans.length - 1] = { startS: last.startS, endS };
  else spans.push({ startS, endS });
}
