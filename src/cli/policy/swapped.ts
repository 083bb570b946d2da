import type { RunRequest } from '../arguments.js';
import type { Io } from '../io.js';
import { readPolicyFile } from './file.js';

const RECORDING = /\.([ct]sv|jsonl|ndjson|log)(\.gz)?$/i;
const POLICY = /\.(json|ya?ml)$/i;

/** What to add after the faults of a policy file, if it may be the events in the wrong place. */
export async function orderHint({ policy, events, durationUnit }: RunRequest, io: Io): Promise<string | undefined> {
  const readings = POLICY.test(events) ? await readPolicyFile(events, { durationUnit }, io) : [];
  if (readings.some(({ description }) => description)) {
    return `The policy comes first, and then the events. Did you mean: run ${events} ${policy}`;
  }
  if (!RECORDING.test(policy)) return undefined;
  return `${policy} looks like events. The policy comes first: run POLICY [EVENTS]`;
}
