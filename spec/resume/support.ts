import type { OperatorFunction } from 'rxjs';
import { countingWindow, type Event } from '../../src/index.js';
import { resumable, type ResumableOptions, type StateStorage } from '../../src/resume/index.js';
import { contentsOf } from '../support/events.js';
import { Machine, Trial } from '../support/machine.js';

/** The item that these specs use. */
export const NAME = 'item';

/** Web Storage in memory. */
export class MemoryStorage implements StateStorage {
  readonly items = new Map<string, string>();
  /** How often it has been asked to set or remove an item. */
  writes = 0;
  /** While these are there, they are thrown. */
  readFault: Error | undefined;
  writeFault: Error | undefined;

  constructor(text?: string) {
    if (text !== undefined) this.items.set(NAME, text);
  }

  get text(): string | undefined {
    return this.items.get(NAME);
  }

  /** What a crash at this moment would leave. */
  copy(): MemoryStorage {
    return new MemoryStorage(this.text);
  }

  getItem(name: string): string | null {
    if (this.readFault) throw this.readFault;
    return this.items.get(name) ?? null;
  }

  setItem(name: string, text: string): void {
    this.writes++;
    if (this.writeFault) throw this.writeFault;
    this.items.set(name, text);
  }

  removeItem(name: string): void {
    this.writes++;
    if (this.writeFault) throw this.writeFault;
    this.items.delete(name);
  }
}

/** Lets all Promises run that can. */
export const settle = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

/** A storage with Promises, which does what it has been asked only when the spec says so. */
export class SlowStorage implements StateStorage {
  /** The calls that have yet to be answered, oldest first. */
  readonly calls: { readonly method: string; readonly answer: () => void }[] = [];

  constructor(readonly inner = new MemoryStorage()) {}

  getItem = (name: string) => this.#later('getItem', () => this.inner.getItem(name));
  setItem = (name: string, text: string) => this.#later('setItem', () => this.inner.setItem(name, text));
  removeItem = (name: string) => this.#later('removeItem', () => this.inner.removeItem(name));

  async answerOne(): Promise<void> {
    this.calls.shift()!.answer();
    await settle();
  }

  async answerAll(): Promise<void> {
    await settle();
    while (this.calls.length) await this.answerOne();
  }

  #later(method: string, work: () => unknown): Promise<unknown> {
    return new Promise<void>((answer) => this.calls.push({ method, answer })).then(work);
  }
}

export interface Wiring<In> {
  readonly scheduler: Machine;
  onDrop(value: In, reason: string): void;
}
export type Create<In, Out> = (wiring: Wiring<In>) => OperatorFunction<In, Out>;
export type Given<In> = Omit<ResumableOptions<In>, 'name'> & { readonly name?: string; readonly machine?: Machine };

/** Subscribes to a resumable operator, on a machine of its own unless it is given one. */
export function start<In, Out>(create: Create<In, Out>, { machine, ...options }: Given<In>): Trial<In, Out> {
  return new Trial<In, Out>((wiring) => resumable(create(wiring), { name: NAME, ...options }), machine);
}

/** The text that an operator leaves when it is unsubscribed from after these inputs. */
export function textAfter<In, Out>(create: Create<In, Out>, ...inputs: In[]): string {
  const storage = new MemoryStorage();
  start(create, { storage })
    .send(...inputs)
    .subscription.unsubscribe();
  return storage.text!;
}

export const triples = (wiring: Wiring<Event<number>>) => countingWindow<Event<number>>({ size: 3, ...wiring });

/** The contents of each window that has left. */
export function windowsOf({ values }: { values: readonly { content: readonly Event<unknown>[] }[] }): unknown[][] {
  return values.map(({ content }) => contentsOf(content));
}

/** What `triples` would go on from, were the process to die now. */
export function heldIn(storage: MemoryStorage): unknown[] {
  return windowsOf(start(triples, { storage: storage.copy() }).complete()).flat();
}
