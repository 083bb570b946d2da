import { setTimeout as sleep } from 'node:timers/promises';
import type { Observable, OperatorFunction } from 'rxjs';
import type { PolicyDescription } from '../config/description.js';
import type { ImportedDescription } from '../config/inference.js';
import { warn } from '../errors/label.js';
import type { Event } from '../events/event.js';
import { checkArgument } from '../options/argument.js';
import { checkOptions } from '../options/check.js';
import { record } from '../options/rules.js';
import { loadLibrary } from './client.js';
import { Cluster } from './cluster.js';
import { refusal, Setback } from './faults.js';
import { checkPolicy } from './job.js';
import { kafkaSpec, type KafkaOptions } from './options.js';
import { Session } from './session.js';
import { Tally, type KafkaStats } from './stats.js';

export interface KafkaWorker {
  /** Commits what it has done, flushes nothing, and leaves the group. It gives `done`. */
  stop(): Promise<void>;
  /** Resolves once it has stopped. Rejects if it can't go on; it gets over a broker that is away by itself. */
  readonly done: Promise<void>;
  /** A value after each commit, and the latest at once. It completes when the worker ends. */
  readonly stats$: Observable<KafkaStats>;
}

/** The pause after a setback doubles from the one to the other, until a commit succeeds. */
const SHORTEST_PAUSE = 100;
const LONGEST_PAUSE = 10_000;

/**
 * Runs a policy on a topic, exactly once. The workers of one group share its partitions. It resolves once the worker is
 * connected and has checked its topics.
 *
 * @example
 * await runOnKafka(policy, { group: 'per-minute', from: 'readings', to: 'minutes', connection: { 'bootstrap.servers': brokers } })
 */
export async function runOnKafka<T = unknown>(
  policy: PolicyDescription | ImportedDescription | OperatorFunction<Event<T>, unknown>,
  options: KafkaOptions<T>,
): Promise<KafkaWorker> {
  const settings = checkOptions(kafkaSpec, [checkArgument('runOnKafka', 'options', record, options)]);
  const checked = checkPolicy(policy as PolicyDescription, settings);
  const cluster = new Cluster(await loadLibrary(), settings);
  const worker = new Worker((tally, stopping) => new Session(cluster, checked, settings, tally, stopping));
  await worker.start();
  return worker;
}

/** Runs one session after another. */
class Worker implements KafkaWorker {
  readonly #tally = new Tally();
  readonly stats$ = this.#tally.stats$;
  readonly #stopper = new AbortController();
  readonly #createSession: () => Session;
  #done!: Promise<void>;
  #isWatched = false;

  constructor(createSession: (tally: Tally, stopping: AbortSignal) => Session) {
    this.#createSession = (): Session => createSession(this.#tally, this.#stopper.signal);
  }

  get done(): Promise<void> {
    this.#isWatched = true;
    return this.#done;
  }

  readonly stop = (): Promise<void> => {
    this.#stopper.abort();
    return this.done;
  };

  /** A first session that fails to open is more likely a slip than a broker that is away, so it is not tried again. */
  async start(): Promise<void> {
    const first = this.#createSession();
    try {
      await first.open();
    } catch (error) {
      await first.close();
      throw error instanceof Setback
        ? refusal(`${error.message} Check bootstrap.servers and security.protocol.`)
        : error;
    }
    this.#done = this.#runSessions(first).finally(() => this.#tally.end());
    // A worker that nobody awaits must not stop in silence.
    this.#done.catch((error: Error) => this.#isWatched || console.error(error.message));
  }

  async #runSessions(first: Session): Promise<void> {
    const { signal } = this.#stopper;
    let pause = SHORTEST_PAUSE;
    for (let session = first; ; session = this.#createSession()) {
      const commitsBefore = this.#tally.commits;
      const setback = await runToItsEnd(session, session === first);
      if (!setback) return;
      warn({ name: 'runOnKafka' }, `${setback.message} The work goes on from the last commit.`);
      pause = this.#tally.commits > commitsBefore ? SHORTEST_PAUSE : Math.min(2 * pause, LONGEST_PAUSE);
      await sleep(pause, undefined, { signal }).catch(() => {});
      if (signal.aborted) return;
    }
  }
}

async function runToItsEnd(session: Session, isOpen: boolean): Promise<Setback | undefined> {
  try {
    if (!isOpen) await session.open();
    await session.run();
    return undefined;
  } catch (error) {
    if (error instanceof Setback) return error;
    throw error;
  } finally {
    await session.close();
  }
}
