import { Subject, type Observable } from 'rxjs';
import type { Event, JoinedEvent } from '../../src/index.js';
import { Rig, type Wiring } from './rig.js';

export type Pair<T> = JoinedEvent<Event<T>, Event<T> | null>;
export type Join<T> = (left: Observable<Event<T>>, right: Observable<Event<T>>, options: object) => Observable<Pair<T>>;

/** A pair by its contents: `1+2`, or `1+null`. */
export function briefPair({ content: { left, right } }: Pair<unknown>): string {
  return `${String(left.content)}+${String(right && right.content)}`;
}

/** A join between two inputs that are fed by hand and a record of all that comes out. */
export class JoinRig<T> extends Rig<Event<T>, Pair<T>> {
  readonly inputs: readonly [left: Subject<Event<T>>, right: Subject<Event<T>>];

  constructor(join: Join<T>, options: object = {}, startAt = 0) {
    const inputs = [new Subject<Event<T>>(), new Subject<Event<T>>()] as const;
    super((wiring: Wiring<Event<T>>) => () => join(...inputs, { ...wiring, ...options }), startAt);
    this.inputs = inputs;
  }

  get pairs(): string[] {
    return this.values.map(briefPair);
  }

  left(...events: Event<T>[]): this {
    for (const event of events) this.inputs[0].next(event);
    return this.wait(0);
  }

  right(...events: Event<T>[]): this {
    for (const event of events) this.inputs[1].next(event);
    return this.wait(0);
  }

  override complete(): this {
    for (const input of this.inputs) input.complete();
    return this.wait(0);
  }

  /** It is the right input that fails. */
  override fail(error: unknown): this {
    this.inputs[1].error(error);
    return this.wait(0);
  }
}
