import { runFlightProcess } from '#fsw/shell/flight-process.js';
import { mainOf, report } from './victim-pipes.js';

function fly(settings) {
  function hear({ type, id, state, parameters, tables }) {
    // Only a command's one real run is answered with `accepted`.
    if (type === 'commandStatus' && state === 'accepted') report({ ran: id });
    if (type !== 'status') return;
    const version = Math.max(0, ...tables.map((table) => table.version));
    report({ status: { value: parameters.find(({ name }) => name === 'safeAfterS').value, version } });
  }
  const options = { signal: new AbortController().signal, onReady: () => report({ isReady: true }) };
  return runFlightProcess({ ...settings, onTelemetry: (messages) => messages.forEach(hear) }, options);
}

export const main = mainOf((settings, lines) => Promise.race([fly(settings), lines.next()]));
