import type { PolicyDescription } from '../../config/description.js';
import { show } from '../../errors/show.js';
import { listed } from '../../errors/words.js';
import { UsageError } from '../faults.js';
import { nameOf, type Io } from '../io.js';
import type { Log } from '../log.js';
import { readPolicyFile, type PolicyFileOptions } from './file.js';

/** Reads the one policy that is to run, or else reports each of its faults. Throws a `UsageError` if there is a choice. */
export async function loadPolicy(
  file: string,
  options: PolicyFileOptions,
  io: Io,
  log: Pick<Log, 'line'>,
): Promise<PolicyDescription | undefined> {
  const readings = await readPolicyFile(file, options, io);
  if (readings.length > 1 && readings.some(({ description }) => description)) {
    const names = listed(readings.map(({ name }) => show(name)));
    throw new UsageError(`--name is needed: ${nameOf(file)} holds the policies ${names}.`);
  }
  for (const fault of readings.flatMap(({ faults }) => faults)) log.line(fault);
  return readings[0]!.description;
}
