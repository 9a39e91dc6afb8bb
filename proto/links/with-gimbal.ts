import { filter, map, merge } from 'rxjs';
import type { Message } from '../messages.js';
import type { Link } from './link.js';

const isPointing = ({ type }: Message): boolean => type === 'slew' || type === 'slewAck' || type === 'gimbalState';

/**
 * Either end's view of a detector and a gimbal on two links, as one board that has a gimbal. The report is the
 * detector's. Two links keep no common order, so this is for real time only.
 */
export function withGimbal(detector: Link, gimbal: Link): Link {
  const both = async (act: (link: Link) => Promise<void>): Promise<void> =>
    void (await Promise.all([detector, gimbal].map(act)));
  const detector$ = detector.messages$.pipe(
    filter((message) => !isPointing(message)),
    map((message) => (message.type === 'boardHello' ? { ...message, hasGimbal: true } : message)),
  );
  return {
    messages$: merge(detector$, gimbal.messages$),
    send(message) {
      // The gimbal cannot read the detector's counter.
      if (message.type === 'gimbalState') gimbal.send({ ...message, sinceTick: undefined });
      else if (isPointing(message) || message.type === 'helloRequest') gimbal.send(message);
      if (!isPointing(message)) detector.send(message);
    },
    report: () => detector.report(),
    opened: () => both((link) => link.opened()),
    flushed: (signal) => both((link) => link.flushed(signal)),
    close: () => both((link) => link.close()),
  };
}
