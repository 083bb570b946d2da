import type { CoreHost } from '../core-policy.js';
import type { KeyPolicy } from './lane.js';

/** An input that is for all keys, such as that one of several sources has completed, and when it came. */
export type Notice<In> = readonly [input: In, time: number];

/** Gives the notices to the policy of a new key, as if it had been there when they came. */
export function replayNotices<In, Out>(
  notices: readonly Notice<In>[],
  policy: KeyPolicy<In, Out>,
  host: CoreHost<In, Out>,
): void {
  for (const [notice, time] of notices) {
    const then = { ...host, now: (): number => time };
    policy.push(notice, then);
    policy.stepEnded(then);
  }
}
