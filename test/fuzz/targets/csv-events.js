export { parse } from './fits-events.js';

const TEXTS = [
  'A title\n# epoch: 2017-02-25T00:00:00Z\n# object: Crab\n# good time: 0 to 9\ntime,energy_kev,detector\n-0.5,1.5,3\n"1,234.5",,4\n',
  '# MJDREF = 56658.00077759\n# timesys: TT\n# telescope: NICER\nTime (ms);PI;pulsar\r\n1,5;150;A\r\n2e3;20;"B;C"\r\n',
  '# frame: barycentre\nmjd_tdb\tEnergy (eV)\n57809.5\t1500\n57809.6\t900\n',
  'date,time\n2016-12-31,23:59:60.5\n1 Jan 2017,00:00:01\n',
  '# epoch: 2017-056\n# time kev\n1.5 2\n2.5 3\n',
];

export const seeds = [...TEXTS.map((text) => Buffer.from(text)), Buffer.from(`\ufeff${TEXTS[0]}`, 'utf16le')];
