import { ROLES, type RoleRule } from '../links/roles.js';
import { isSameSecret } from '../security/same-secret.js';

export interface Account {
  readonly user: string;
  readonly password: string;
  /** Which process it is for: one of `ACCOUNT_ROLES`. */
  readonly role: string;
}

const RULES: readonly RoleRule[] = Object.values(ROLES);

export const ACCOUNT_ROLES = [...new Set(RULES.map(({ self }) => self))];

export function logIn(accounts: readonly Account[], user?: string, password?: Uint8Array): Account | undefined {
  return accounts.find((account) => isSameSecret(password ?? '', account.password) && account.user === user);
}

/** An account has the topics of its own links, under any prefix, and no others. */
export function mayUse({ role }: Account, direction: 'sends' | 'hears', topic: string): boolean {
  return RULES.some((rule) => rule.self === role && rule[direction] && topic.endsWith(`/${rule[direction]}`));
}
