import type { Measurements } from './measure.js';

/** A broker may deliver a frame twice, but not every frame three times. */
export function isSequenceStuck({ received, repeated }: Measurements['frames']): boolean {
  return repeated > 2 * received;
}

export const STUCK_SEQUENCE_CURE = 'add one to `sequence` for every frame, and let it wrap only at 2^32';

/** Why no event came, and the cure: the first thing that went wrong on the way from the port to a photon. */
export function whyNoEvents(measured: Measurements): [cause: string, cure: string] {
  const { board, frames, neverOpened, batches, notes, faults, helloRequests } = measured;
  if (neverOpened) return ['the link never opened', 'check the address; xnav ports lists the serial ports'];
  if (notes?.refusal) return [`nothing was understood: ${notes.refusal.problem}`, notes.refusal.cure];
  if (isSequenceStuck(frames)) {
    return [
      `the board does not advance its sequence number, so ${frames.repeated} frames were dropped as repeats`,
      STUCK_SEQUENCE_CURE,
    ];
  }
  if (frames.damaged > frames.received) return ['nothing was understood', 'check the baud rate and --board'];
  if (notes?.ignored)
    return [`all ${notes.ignored} events are on inputs that are ignored`, 'see `ignore` in the board file'];
  if (board && !board.provisional) {
    if (batches === 0 && !notes)
      return ['the board sent its hello, but no batch', 'send a PhotonBatch at least each second, even an empty one'];
    if (faults.length > 0 && measured.liveS === 0)
      return ["none of the board's batches could be used", 'see continuity'];
    return ['the board keeps time but has no events', 'check the detector'];
  }
  if (notes?.remarks)
    return [`${notes.remarks} lines of text came, but no event`, 'check --board, and that the board is counting'];
  if (notes && frames.received > 0)
    return [`${frames.received} lines or records came, but no event`, 'check the detector'];
  if (frames.received === 0) return ['nothing was heard', 'check the address, the cable and --board'];
  if (faults.length > 0) return ["the board's hello could not be used", 'see continuity'];
  const heard = `${frames.received} frames came, ${batches} of them batches, but no hello`;
  if (helloRequests === undefined) return [heard, 'start saving before the board is reset, or send it a HelloRequest'];
  return [
    `${heard}: the board ignored ${helloRequests} hello requests`,
    'answer every HelloRequest with BoardHello, and check the line to the board',
  ];
}
