import type { Connect, Connection } from './transport.js';

/** A start bit, eight data bits and a stop bit. */
const BITS_PER_BYTE = 10;

/** Passes each write on at the moment when a UART would have finished sending it. */
function pace(connection: Connection, baud: number): Connection {
  const queue: { bytes: Uint8Array; dueMs: number }[] = [];
  let queuedBytes = 0;
  let idleFromMs = 0;
  let timer: NodeJS.Timeout | undefined;

  function release(): void {
    while (queue.length > 0 && queue[0].dueMs <= performance.now()) {
      const [{ bytes }] = queue.splice(0, 1);
      queuedBytes -= bytes.length;
      connection.write(bytes);
    }
    timer = queue.length > 0 ? setTimeout(release, queue[0].dueMs - performance.now()) : undefined;
  }

  return {
    write(bytes) {
      idleFromMs = Math.max(idleFromMs, performance.now()) + (1000 * BITS_PER_BYTE * bytes.length) / baud;
      queue.push({ bytes, dueMs: idleFromMs });
      queuedBytes += bytes.length;
      if (!timer) release();
    },
    backlogBytes: () => queuedBytes + connection.backlogBytes(),
    probe: connection.probe,
    close() {
      clearTimeout(timer);
      return connection.close();
    },
  };
}

/** Holds output to a baud rate, which a pseudo-terminal ignores. */
export function paced(connect: Connect, baud: number): Connect {
  return async (events) => pace(await connect(events), baud);
}
