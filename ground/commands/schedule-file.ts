import { z } from 'zod';
import { versionSetting } from '../../core/input/setting-types.js';
import { readSettings } from '../../core/input/yaml.js';
import { type WrittenAction, observationsSchema, writeAction } from './command-request.js';

const scheduleSchema = z.strictObject({ version: versionSetting(), observations: observationsSchema });

/** The command that flies the fixed schedule in a YAML file. */
export function readSchedule(path: string): WrittenAction {
  return writeAction({ type: 'followSchedule', observations: readSettings(path, scheduleSchema).observations });
}
