import { BoundedSessionPolicy } from './bounded.js';
import type { SessionSettings } from './options.js';
import { SessionPolicy } from './session.js';

/** The policy of `sessionWindow`. */
export function createSessionPolicy(settings: SessionSettings): SessionPolicy | BoundedSessionPolicy {
  const { maxLength = Infinity } = settings;
  return maxLength < Infinity ? new BoundedSessionPolicy(settings) : new SessionPolicy(settings);
}
