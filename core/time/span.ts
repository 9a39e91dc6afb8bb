/** In seconds since some epoch. It holds its start but not its end. */
export interface Span {
  readonly startS: number;
  readonly endS: number;
}

/** No time in a file lies a century from its first. */
export const MAX_SPAN_S = 3.2e9;

export function totalLengthS(spans: readonly Span[]): number {
  return spans.reduce((sum, { startS, endS }) => sum + endS - startS, 0);
}

/** Appends a span, joining it to the last one if they touch. */
export function extendSpans(spans: Span[], startS: number, endS: number): void {
  const last = spans.at(-1);
  if (last?.endS === startS) spans[spans.length - 1] = { startS: last.startS, endS };
  else spans.push({ startS, endS });
}

/** Ascending spans that cover the same times as these, with those that touch joined. */
export function unionOf(spans: readonly Span[]): Span[] {
  const union: Span[] = [];
  for (const { startS, endS } of spans.toSorted((a, b) => a.startS - b.startS)) {
    const last = union.at(-1);
    if (last && startS <= last.endS) union[union.length - 1] = { ...last, endS: Math.max(last.endS, endS) };
    else union.push({ startS, endS });
  }
  return union;
}

/** The times that both lists hold. Each ascends without overlap. */
export function overlapOf(first: readonly Span[], second: readonly Span[]): Span[] {
  const shared: Span[] = [];
  for (let i = 0, j = 0; i < first.length && j < second.length;) {
    const [startS, endS] = [Math.max(first[i].startS, second[j].startS), Math.min(first[i].endS, second[j].endS)];
    if (endS > startS) shared.push({ startS, endS });
    if (first[i].endS < second[j].endS) i++;
    else j++;
  }
  return shared;
}

/** The one of these ascending spans that holds this time. */
export function spanAt<Kind extends Span>(spans: readonly Kind[], timeS: number): Kind | undefined {
  let low = 0;
  for (let high = spans.length; low < high;) {
    const middle = (low + high) >> 1;
    if (spans[middle].endS <= timeS) low = middle + 1;
    else high = middle;
  }
  return low < spans.length && spans[low].startS <= timeS ? spans[low] : undefined;
}
