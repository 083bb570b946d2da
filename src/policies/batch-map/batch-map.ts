import { Agenda } from '../../collections/agenda.js';
import { Queue } from '../../collections/queue.js';
import { passOn } from '../../errors/label.js';
import type { Signals } from '../../options/common.js';
import { checkedWeight } from '../batch/limits.js';
import { LinePolicy, type LineHost, type Waiter } from '../holding/line.js';
import type { EndCause } from '../policy.js';
import type { BatchMapSettings } from './options.js';

/** What comes of a batch, as RxJS's `materialize` puts it: values, and then an error or the completion. */
type Reply =
  | { readonly kind: 'N'; readonly value: unknown }
  | { readonly kind: 'E'; readonly error: unknown }
  | { readonly kind: 'C' };

/** Does the sending for a policy. */
export interface Sender {
  send(values: unknown[]): void;
  readonly replies: Signals<Reply>;
}

export interface WeighedValue extends Waiter {
  readonly weight: number;
}

/** Even a punctual timer takes up to this long for a wait of 0, and the clock may tick within a burst of values. */
const SHORTEST_TIMER = 4;

/** Sends the oldest values as a batch whenever none is in flight, and one is full or has waited long enough. */
export class BatchMapPolicy extends LinePolicy<WeighedValue, BatchMapSettings> {
  readonly type = 'batchMap';
  readonly isTimed = true;
  readonly signals: Signals<unknown>;
  readonly flushOn = this.settings.flushOn;
  /** By the time of arrival. */
  readonly line = new Agenda<WeighedValue>({ isCancellable: false });
  /** The batch that is being sent. */
  inFlight = new Queue<unknown>();
  /** How many of the first in line wait for nothing but the send before them. */
  urgentCount = 0;
  readonly #sender: Sender;
  readonly #size = this.settings.size ?? Infinity;
  readonly #maxWait = this.settings.maxWait ?? 0;
  readonly #maxWeight = this.settings.maxWeight ?? Infinity;
  #weightInLine = 0;

  constructor(settings: BatchMapSettings, sender: Sender) {
    super(settings);
    this.#sender = sender;
    this.signals = sender.replies;
  }

  override size(): number {
    return this.line.size + this.inFlight.size;
  }

  exemptSize(): number {
    return this.inFlight.size;
  }

  push(value: unknown, host: LineHost): void {
    const waiter = this.weigh(value);
    if (this.#isTimerLate(host)) this.#send();
    const startsBatch = !this.inFlight.size && this.#isFull(this.line.size + 1, this.#weightInLine + waiter.weight);
    if (!startsBatch) return this.enqueue(waiter, host);
    this.hold(waiter, host);
    this.#send();
  }

  signal(reply: Reply, host: LineHost): void {
    if (reply.kind === 'N') return host.emit(reply.value);
    if (reply.kind === 'E') return host.failWithSoundState!(passOn(reply.error));
    this.inFlight = new Queue();
    this.wake(host);
  }

  deadline(): number {
    if (this.inFlight.size || !this.line.size) return Infinity;
    const isReady = this.urgentCount > 0 || this.#isFull(this.line.size, this.#weightInLine);
    return isReady ? -Infinity : this.line.firstTime() + this.#maxWait;
  }

  wake(host: LineHost): void {
    if (this.deadline() <= host.now()) this.#send();
  }

  flushNow(host: LineHost): void {
    this.flush(host);
  }

  override flush(host: LineHost): void {
    this.urgentCount = this.line.size;
    this.wake(host);
  }

  override end(cause: EndCause, host: LineHost): boolean {
    super.end(cause, host);
    this.flush(host);
    return true;
  }

  override take(): unknown {
    return this.inFlight.size ? this.inFlight.shift() : super.take();
  }

  weigh(value: unknown): WeighedValue {
    const { weightOf } = this.settings;
    return { value, weight: weightOf ? checkedWeight(weightOf(value)) : 0 };
  }

  holdSince(arrival: number, waiter: WeighedValue): void {
    this.line.add(arrival, waiter);
    this.#weightInLine += waiter.weight;
  }

  protected hold(waiter: WeighedValue, host: LineHost): void {
    this.holdSince(host.now(), waiter);
  }

  protected takeOldest(): WeighedValue {
    const waiter = this.line.take();
    // An empty line leaves no rounding error behind.
    this.#weightInLine = this.line.size ? this.#weightInLine - waiter.weight : 0;
    if (this.urgentCount > 0) this.urgentCount--;
    return waiter;
  }

  #isFull(count: number, weight: number): boolean {
    return count >= this.#size || weight >= this.#maxWeight;
  }

  /** Whether a punctual timer would have sent a batch before now, which then takes no more. */
  #isTimerLate(host: LineHost): boolean {
    const deadline = this.deadline();
    return deadline < Infinity && deadline + (this.#maxWait ? 0 : SHORTEST_TIMER) < host.now();
  }

  /** The line must have a value, and no batch may be in flight. */
  #send(): void {
    const { line, inFlight } = this;
    let weight = 0;
    do {
      const waiter = this.takeOldest();
      inFlight.push(waiter.value);
      weight += waiter.weight;
    } while (line.size && !this.#isFull(inFlight.size, weight) && weight + line.first().weight <= this.#maxWeight);
    this.#sender.send(inFlight.slice());
  }
}
