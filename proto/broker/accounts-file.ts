import { z } from 'zod';
import { InputError } from '../../core/input/input-error.js';
import { versionSetting } from '../../core/input/setting-types.js';
import { readSettings } from '../../core/input/yaml.js';
import { ACCOUNT_ROLES, type Account } from './accounts.js';

const MIN_PASSWORD_LENGTH = 8;
const MAX_ACCOUNTS = 256;

/** A custom check, since the usual messages would quote the password. ASCII reads the same in any code page. */
const passwordSchema = z.custom<string>(
  (value) => typeof value === 'string' && value.length >= MIN_PASSWORD_LENGTH && /^[ -~]*$/.test(value),
  `it is not a usable password; give ${MIN_PASSWORD_LENGTH} or more ASCII characters, in quotes`,
);

const accountSchema = z.strictObject({
  user: z.string().min(1).max(256).describe('The MQTT user name'),
  password: passwordSchema.describe('Its password'),
  role: z.enum(ACCOUNT_ROLES).describe('The process whose topics it may use'),
});

const accountsFileSchema = z.strictObject({
  version: versionSetting(),
  accounts: z.array(accountSchema).min(1).max(MAX_ACCOUNTS).describe('Who may connect to the broker'),
});

export function readAccounts(path: string): Account[] {
  try {
    return readSettings(path, accountsFileSchema).accounts;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // After a slip of the YAML, a password may be part of a key or of the text that the parser quotes.
    const place = error.place.replace(/(\.password).+$/is, '$1');
    throw new InputError(place, error.problem.replace(/ \(.*/s, '').replace(/^".*"/s, 'the value'), error.cure);
  }
}
