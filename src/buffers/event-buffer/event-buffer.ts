import { BufferStoppedError, LimitExceededError } from '../../errors/errors.js';
import { labelledError } from '../../errors/label.js';
import { hasTimes, type Event, type EventWindow } from '../../events/event.js';
import { checkOptions } from '../../options/check.js';
import { DEFAULT_CAPACITY } from '../../options/common.js';
import { readInput, rule } from '../../options/rules.js';
import { Clock } from '../../time/clock.js';
import { offerObservable } from '../parts/interop.js';
import { DONE, iterate } from '../parts/iterate.js';
import { checkArgument } from '../../options/argument.js';
import { signalOf, type WaitOptions } from '../parts/options.js';
import { createPump } from '../parts/pump.js';
import { WaitingLine } from '../parts/waiting-line.js';
import { checkRoom, createPolicy } from './create-policy.js';
import { Feeder } from './feeder.js';
import { eventBufferSpec, name, type EventBufferOptions, type EventBufferSettings } from './options.js';
import { EventQueue } from './queue.js';
import type { Runs } from './runs.js';

const wholeNumber = /* @__PURE__ */ rule<number>('a whole number', Number.isInteger);
const iterable = /* @__PURE__ */ rule<Iterable<unknown>>(
  'an array of events',
  (value) => Symbol.iterator in Object(value),
);
const stampedEvent = /* @__PURE__ */ rule('an event from createEvent(content)', (value) =>
  hasTimes((value as Partial<Event<unknown>> | null | undefined)?.stamp),
);

const resultOf = <E>(value: E | undefined): IteratorResult<E, undefined> => (value ? { done: false, value } : DONE);

/**
 * A bounded queue of events, read one by one or in windows. Adds wait for room, and reads for something to read.
 * `T` is the events' content, and `W` what the policy emits.
 *
 * @example
 * const readings = new EventBuffer<number>({ capacity: 100, policy: countingPolicy(3, 1) });
 * await readings.add(createEvent(21));
 * const window = await readings.takeWindow();
 */
export class EventBuffer<T, W = EventWindow<Event<T>[], unknown>> implements AsyncIterable<Event<T>> {
  readonly #settings: EventBufferSettings;
  readonly #capacity: number;
  readonly #queue: EventQueue;
  readonly #runs: Runs;
  readonly #feeder: Feeder;
  readonly #pump = createPump(
    () => this.#serveWriter() || this.#serveEventReader() || this.#serveWindowReader(),
    () => this.#feeder.rest(!!this.#windowReaders.first()),
  );
  readonly #writers = new WaitingLine<readonly Event<T>[], void>(this.#pump);
  // Two lines, so that a window that is ready never waits behind a `take()`. An event goes to the earlier turn.
  readonly #eventReaders = new WaitingLine<{ turn: number; takes: boolean }, Event<T> | undefined>(this.#pump);
  readonly #windowReaders = new WaitingLine<{ turn: number }, W | undefined>(this.#pump);
  #turn = 0;
  #stopped = false;

  constructor(capacity?: number | EventBufferOptions<T, W>);
  constructor(...args: unknown[]) {
    const settings = (this.#settings = checkOptions(eventBufferSpec, args));
    const policy = createPolicy(settings);
    this.#capacity = settings.capacity ?? DEFAULT_CAPACITY;
    checkRoom(policy, this.#capacity);
    this.#queue = new EventQueue(settings.sorted ?? false);
    const clock = new Clock(settings.scheduler ?? policy.settings?.scheduler);
    this.#feeder = new Feeder(this.#queue, settings, clock, this.#pump);
    this.#runs = this.#feeder.runs;
    offerObservable<Event<T>>(this, (reply) =>
      this.#eventReaders.join(
        { turn: this.#turn++, takes: true },
        { ...reply, resolve: (event) => reply.resolve(resultOf(event)) },
      ),
    );
    this.#feeder.start(policy);
  }

  /** How much of `capacity` is in use: the queued events, and what `takeWindow()` has handed to the policy. */
  get size(): number {
    return this.#queue.size + this.#runs.size;
  }

  /** Resolves once the event is in the buffer. */
  async add(event: Event<T>, options?: WaitOptions): Promise<void> {
    await this.#writers.wait(this.#check([event]), signalOf('EventBuffer.add', options));
  }

  /** Waits until there is room for all the events, and adds them together. If it rejects, none was added. */
  async addAll(events: Iterable<Event<T>>, options?: WaitOptions): Promise<void> {
    readInput('EventBuffer.addAll: events', iterable, events);
    await this.#writers.wait(this.#check([...events]), signalOf('EventBuffer.addAll', options));
  }

  /** Waits for the next event, and leaves it in the buffer. `undefined` once the buffer is stopped and has none. */
  async peek(options?: WaitOptions): Promise<Event<T> | undefined> {
    return await this.#eventReaders.wait({ turn: this.#turn++, takes: false }, signalOf('EventBuffer.peek', options));
  }

  /** Waits for the next event, and removes it. `undefined` once the buffer is stopped and has none. */
  async take(options?: WaitOptions): Promise<Event<T> | undefined> {
    return await this.#eventReaders.wait({ turn: this.#turn++, takes: true }, signalOf('EventBuffer.take', options));
  }

  /**
   * Hands events to the policy until it has a window. Those events then leave only in windows, even if this call is
   * aborted. `undefined` once the buffer is stopped and the policy has been flushed.
   */
  async takeWindow(options?: WaitOptions): Promise<W | undefined> {
    return await this.#windowReaders.wait({ turn: this.#turn++ }, signalOf('EventBuffer.takeWindow', options));
  }

  /** The queued event at an index, where 0 is the next; `undefined` if there is none. */
  get(index: number): Event<T> | undefined {
    return this.#queue.eventAt(checkArgument('EventBuffer.get', 'index', wholeNumber, index)) as Event<T> | undefined;
  }

  /** The queued events in a new array. They stay in the buffer. */
  dump(): Event<T>[] {
    return this.#queue.events() as Event<T>[];
  }

  /** Adds reject with `BufferStoppedError`, those that wait too. Reads drain the buffer, and then give `undefined`. */
  stop(): void {
    if (this.#stopped) return;
    this.#stopped = true;
    this.#feeder.stop();
    this.#pump();
  }

  /** Reopens a stopped buffer. What is unread stays, and the events to come get windows of their own. */
  start(): void {
    if (!this.#stopped) return;
    const policy = createPolicy(this.#settings);
    this.#stopped = false;
    this.#feeder.start(policy);
  }

  /** Takes events, never windows, until the buffer is stopped and has none. */
  [Symbol.asyncIterator](): AsyncIterableIterator<Event<T>> {
    return iterate((signal) => this.#eventReaders.wait({ turn: this.#turn++, takes: true }, signal).then(resultOf));
  }

  #check(events: Event<T>[]): Event<T>[] {
    try {
      for (const event of events) readInput('input', stampedEvent, event);
      if (events.length <= this.#capacity) return events;
      throw new LimitExceededError(`${events.length} events can't be added at once within capacity ${this.#capacity}.`);
    } catch (error) {
      throw labelledError({ name }, error);
    }
  }

  #serveWriter(): boolean {
    const writers = this.#writers;
    const events = writers.first();
    if (!events) return false;
    if (this.#stopped) writers.refuse(new BufferStoppedError(`${name}: can't add after stop(). Call start() first.`));
    else if (this.size + events.length <= this.#capacity) writers.answer(() => this.#enqueue(events));
    else if (this.#feeder.isSpent) writers.refuse(this.#deadlock(events.length));
    else return false;
    return true;
  }

  #enqueue(events: readonly Event<T>[]): void {
    const moment = this.#feeder.present();
    for (const event of events) this.#queue.push(event, moment);
  }

  #serveEventReader(): boolean {
    const reader = this.#eventReaders.first();
    if (!reader) return false;
    if (!this.#queue.size) {
      if (!this.#stopped) return false;
      this.#eventReaders.answer(() => undefined);
      return true;
    }
    const windowReader = this.#windowReaders.first();
    if (windowReader && windowReader.turn < reader.turn) return false;
    const { event } = reader.takes ? this.#queue.shift() : this.#queue.first();
    this.#eventReaders.answer(() => event as Event<T>);
    return true;
  }

  #serveWindowReader(): boolean {
    const readers = this.#windowReaders;
    if (!readers.first()) return this.#feeder.step(false);
    if (this.#runs.hasResult) readers.answer(() => this.#runs.takeResult() as W);
    else if (this.#feeder.step(true)) return true;
    else if (!this.#feeder.isSpent) return false;
    else if (this.#stopped) readers.answer(() => undefined);
    else if (this.size >= this.#capacity) readers.refuse(this.#deadlock(1));
    else return false;
    return true;
  }

  #deadlock(wanted: number): LimitExceededError {
    return new LimitExceededError(
      `${name}: the policy holds ${this.size} of capacity ${this.#capacity} and has no window yet, so there will never ` +
        `be room for ${wanted} more. Raise capacity, or call stop() to flush the policy.`,
    );
  }
}
