import { InputError } from '../errors/errors.js';
import { callbackError } from '../errors/guard.js';
import { labelled } from '../errors/label.js';
import type { AnyEvent, Event } from '../events/event.js';
import { checkArgument } from '../options/argument.js';
import { callback, refusal } from '../options/rules.js';
import type { Selector } from './aggregate.js';

/** Gives the number to aggregate. `null`, `undefined` and NaN are skipped, as in SQL. */
export type NumberSelector<T, E = Event<T>> = Selector<T, number | null | undefined, E>;

/** The selector of an aggregate such as `sumOf`, which names itself in its errors. */
export class Selection {
  readonly selector: Selector<unknown, unknown>;
  readonly #owner: string;
  readonly #field: string | undefined;

  /** `field` is the path that the selector reads, in a policy file. */
  constructor(owner: string, selector: unknown, field?: string) {
    checkArgument(owner, 'selector', callback, selector);
    this.#owner = owner;
    this.selector = selector as Selector<unknown, unknown>;
    this.#field = field;
  }

  valueIn(content: unknown, event: AnyEvent): unknown {
    const { selector } = this;
    try {
      return selector(content, event);
    } catch (cause) {
      throw callbackError(`the selector of ${this.#owner}`, cause);
    }
  }

  /** `null` for one that is skipped. */
  numberIn(content: unknown, event: AnyEvent): number | null {
    const value = this.valueIn(content, event);
    return typeof value === 'number' && !Number.isNaN(value) ? value : this.#skipOrRefuse(value);
  }

  #skipOrRefuse(value: unknown): null {
    if (value === null || value === undefined || Number.isNaN(value)) return null;
    const fault = refusal(`a value for ${this.#owner}`, { expected: 'a number' }, value);
    throw new InputError(this.#field === undefined ? fault : labelled({ name: 'field', id: this.#field }, fault));
  }
}
