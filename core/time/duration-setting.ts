import type { z } from 'zod';
import { InputError } from '../input/input-error.js';
import { textSetting } from '../input/setting-types.js';
import { parseDurationS } from './parse-time.js';

/** `90s`, `10 min`, `1.5h` or `3d`, read as seconds. Give it a default with `.prefault('30s')`. */
export function durationSetting(leastS: number = 0, mostS: number = Infinity): z.ZodType<number, string | number> {
  return textSetting((text) => {
    const seconds = text === '0' ? 0 : parseDurationS(text, '');
    if (seconds >= leastS && seconds <= mostS) return seconds;
    throw new InputError(
      '',
      `${text} is out of range`,
      seconds < leastS ? `give at least ${leastS}s` : `give at most ${mostS}s`,
    );
  });
}
