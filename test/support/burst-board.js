// `burst-board.js URL BATCHES FILE`: sends the batches at once, makes the file, and then repeats EndOfStream.
import { writeFileSync } from 'node:fs';
import { openLink } from '#proto/links/open-link.js';
import { numberedBatch } from './links.js';

const [url, batches, sentMark] = process.argv.slice(2);
const link = openLink(url, 'board');
await link.opened();
const batch = numberedBatch(0, 1000);
for (let index = 0; index < Number(batches); index++) {
  link.send(batch);
  if (index % 500 === 499) await link.flushed();
}
writeFileSync(sentMark, '');
setInterval(() => link.send({ type: 'endOfStream', endTick: 0n }), 250);
