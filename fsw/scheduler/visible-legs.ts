import { type Span, extendSpans } from '../../core/time/span.js';
import type { Target } from '../targets/target.js';
import { type Forecast, NODE_S } from './forecast.js';
import type { Leg } from './scheduler.js';

/** From each pulsar's rising to its setting, between the forecast's start and `endS`, to the nearest node. */
export function visibleLegs(forecast: Forecast, targets: readonly Target[], endS: number): Leg[] {
  const first = Math.floor(forecast.startS / NODE_S);
  return targets.flatMap(({ name, direction }) => {
    const spans: Span[] = [];
    for (let node = first; node * NODE_S < endS; node++) {
      if (!forecast.viewAt(node).obstruction(direction)) extendSpans(spans, node * NODE_S, (node + 1) * NODE_S);
    }
    return spans.map((span) => ({ pulsar: name, ...span }));
  });
}
