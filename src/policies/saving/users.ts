import { policyError } from '../../errors/errors.js';
import { guard } from '../../errors/guard.js';
import type { UsersPolicy } from '../users-policy.js';
import { NO_KEYS, type Saver } from './saver.js';

/** A policy of the user's is saved whole, by its own methods. */
export function usersSaver({ given }: UsersPolicy<unknown, unknown>): Saver {
  if (typeof given.save !== 'function' || typeof given.restore !== 'function') {
    throw policyError(
      "applyPolicy: a policy of your own needs save() and restore(saved), or its state can't be saved.",
    );
  }
  return {
    ...NO_KEYS,
    shared: guard('save', () => given.save!()),
    restore: guard('restore', ({ shared }) => given.restore!(shared)),
  };
}
