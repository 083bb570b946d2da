import { readFile } from 'node:fs/promises';
import type { PolicyDescription } from '../config/description.js';
import { textOf } from '../config/read/text.js';
import { counted } from '../errors/words.js';
import { runOnKafka, type KafkaStats, type KafkaWorker } from '../kafka/index.js';
import type { KafkaRequest } from './arguments.js';
import { BadInput, faultIn } from './faults.js';
import type { Io } from './io.js';
import type { Log } from './log.js';
import { loadPolicy } from './policy/load.js';

const STOP_SIGNALS = ['SIGTERM', 'SIGINT'] as const;

/** Runs a worker until it is told to stop. False if the policy or the settings were bad. */
export async function kafka(request: KafkaRequest, io: Io, log: Log): Promise<boolean> {
  const description = await loadPolicy(request.policy, request, io, log);
  const settings = description && (await readSettings(request.config, log));
  if (!description || !settings) return false;

  const starting = startWorker(description, request, settings);
  // What `stop` fails with, `done` does too. A second signal ends the process at once, which is safe.
  const stop = (): void => void starting.then((worker) => worker.stop()).catch(() => {});
  for (const signal of STOP_SIGNALS) process.once(signal, stop);
  try {
    const worker = await starting;
    log.line(`Running from ${request.from} to ${request.to}, in the group ${request.group}.`);
    await report(worker, log);
    return true;
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}

function startWorker(
  description: PolicyDescription,
  request: KafkaRequest,
  settings: Record<string, string>,
): Promise<KafkaWorker> {
  const { brokers, group, from, to, drops, time, timeUnit, commitEvery, perPartition } = request;
  const connection = brokers ? { ...settings, 'bootstrap.servers': brokers } : settings;
  return runOnKafka(description, { group, from, to, drops, time, timeUnit, commitEvery, perPartition, connection });
}

/** Tells of each change of its partitions, shows its counts on a terminal, and gives them at its end. */
async function report(worker: KafkaWorker, log: Log): Promise<void> {
  let latest: KafkaStats = { records: 0, outputs: 0, drops: 0, partitions: [] };
  const partitionsIn = (stats: KafkaStats): string => stats.partitions.map(({ partition }) => partition).join(', ');
  worker.stats$.subscribe((stats) => {
    if (partitionsIn(stats) !== partitionsIn(latest)) log.line(`Partitions: ${partitionsIn(stats) || 'none'}.`);
    latest = stats;
    log.progress(() => countsOf(stats));
  });
  try {
    await worker.done;
  } finally {
    log.line(countsOf(latest));
  }
}

function countsOf({ records, outputs, drops, partitions }: KafkaStats): string {
  const lag = partitions.reduce((sum, each) => sum + each.lag, 0);
  return `${counted(records, 'record')}, ${counted(outputs, 'output')}, ${drops} dropped; lag ${lag}`;
}

/** `undefined` if the file is bad, which has then been reported. */
async function readSettings(file: string | undefined, log: Log): Promise<Record<string, string> | undefined> {
  if (file === undefined) return {};
  try {
    const bytes = await readFile(file);
    // Unlike a policy file, it may be empty.
    return bytes.toString().trim() ? settingsIn(textOf(bytes)) : {};
  } catch (error) {
    log.line(faultIn(file, error));
    return undefined;
  }
}

/** Lines of `name=value`, as kcat reads them. A fault doesn't quote its line, which may hold a secret. */
function settingsIn(text: string): Record<string, string> {
  const entries = text.split(/\r\n?|\n/).flatMap((line, index) => {
    if (/^\s*([#!]|$)/.test(line)) return [];
    const [, name, value] = /^\s*([a-z][a-z\d._]*)\s*=\s*(.*?)\s*$/.exec(line) ?? [];
    if (name === undefined)
      throw new BadInput('a line must be name=value, such as security.protocol=SASL_SSL.', index + 1);
    return [[name, value!] as const];
  });
  return Object.fromEntries(entries);
}
