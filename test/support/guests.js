import { join } from 'node:path';
import { XNAV } from './xnav.js';

/** Commands for `--flight`. */
export const OUR_FLIGHT = `"${process.execPath}" "${XNAV}" fsw`;
export const leastGuest = (fault = '') =>
  `"${process.execPath}" "${join(import.meta.dirname, 'least-guest.js')}" ${fault}`;
