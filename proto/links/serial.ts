import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import type { SerialAddress } from './address.js';
import type { Connect } from './transport.js';

/** A Unix port drops DTR on closing while its HUPCL flag is set, and serialport's `hupcl: false` never clears that. */
async function clearHangUp(path: string): Promise<void> {
  await promisify(execFile)('stty', [process.platform === 'linux' ? '-F' : '-f', path, '-hupcl']);
}

/** Opens a serial port as 8N1 with no flow control. */
export function connectSerial({ path, baud, keepsDtr }: SerialAddress): Connect {
  return async ({ data, lost }) => {
    const { SerialPort } = await import('serialport');
    if (keepsDtr && process.platform !== 'win32') await clearHangUp(path);
    const port = new SerialPort({ path, baudRate: baud, hupcl: !keepsDtr, autoOpen: false });
    await promisify(port.open.bind(port))();
    port.on('data', data).on('error', lost);
    port.on('close', () => lost('the port was unplugged'));
    let probing: Promise<void> | undefined;
    return {
      write: (bytes) => port.write(bytes),
      backlogBytes: () => port.writableLength,
      // A port that is unplugged with input waiting gives no event, and reads nothing for ever. Draining it fails.
      // One drain at a time, since it holds a thread for as long as a real port's output is stuck.
      probe: () => (probing ??= Promise.resolve(port.port?.drain()).finally(() => (probing = undefined))),
      // destroy() would keep the port's lock.
      close: () => new Promise((resolve) => port.close(() => resolve())),
    };
  };
}
