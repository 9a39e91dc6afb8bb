import { readdirSync } from 'node:fs';
import { SerialPort } from 'serialport';

export interface Port {
  readonly path: string;
  /** As a link's address. */
  readonly address: string;
  /** Maker, USB ids and serial number, as far as they are known. */
  readonly description: string;
}

const LINUX_PORT = /^(tty(USB|ACM|AMA|S)|rfcomm)\d+$/;

function portAt(path: string, details: (string | undefined)[] = []): Port {
  return { path, address: `serial:${path}`, description: details.filter(Boolean).join(', ') };
}

export async function listPorts(): Promise<Port[]> {
  try {
    return (await SerialPort.list()).map(({ path, manufacturer, vendorId, productId, serialNumber }) =>
      portAt(path, [manufacturer, vendorId && `USB ${vendorId}:${productId}`, serialNumber]),
    );
  } catch (error) {
    // On Linux the library runs udevadm, which containers and small systems lack.
    if (process.platform !== 'linux') throw error;
    return readdirSync('/dev')
      .filter((name) => LINUX_PORT.test(name))
      .map((name) => portAt(`/dev/${name}`));
  }
}
