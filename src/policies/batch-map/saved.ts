import { agendaSaver, savedTimes } from '../saving/agenda.js';
import type { Saver } from '../saving/saver.js';
import type { BatchMapPolicy } from './batch-map.js';

interface Shared {
  /** The batch whose send is not known to be done. */
  readonly inFlight: readonly unknown[];
  /** How many of the oldest values that wait have been flushed. */
  readonly urgent: number;
}

/** Its keys are times of arrival, each with its values. It has no batches or weights, so it suits any limits. */
export function batchMapSaver(policy: BatchMapPolicy): Saver<Shared, unknown[]> {
  return {
    ...agendaSaver([policy.line], { save: ({ value }) => value, isCancelled: () => false }),
    shared: () => ({ inFlight: policy.inFlight.slice(), urgent: policy.urgentCount }),
    restore({ shared, keys }): void {
      for (const [arrival, values] of [[-Infinity, shared.inFlight] as const, ...savedTimes(keys)]) {
        for (const value of values) policy.holdSince(arrival, policy.weigh(value));
      }
      policy.urgentCount = shared.inFlight.length + shared.urgent;
    },
  };
}
