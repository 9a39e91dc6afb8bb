import { isFits } from '../fits/fits-file.js';
import { type ByteSource, fileSource, headOf } from '../input/byte-source.js';
import { openCsvEvents } from './csv-events.js';
import type { EventFile, EventOptions } from './events.js';
import { openFitsEvents } from './fits-events.js';

export type * from './events.js';

/** Opens OGIP FITS or CSV events, plain or gzip. The content decides which, not the name. */
export async function openEvents(from: string | ByteSource, options: EventOptions = {}): Promise<EventFile> {
  const source = typeof from === 'string' ? await fileSource(from) : from;
  return isFits(await headOf(source, 80)) ? openFitsEvents(source, options) : openCsvEvents(source, options);
}
