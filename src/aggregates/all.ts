import { show } from '../errors/show.js';
import type { AnyEvent, Event } from '../events/event.js';
import { checkArgument } from '../options/argument.js';
import { record } from '../options/rules.js';
import type { Aggregate } from './aggregate.js';
import {
  aggregateOf,
  aggregateRule,
  partialOf,
  restorePartial,
  restorePicked,
  savePartial,
  savePicked,
  type Reducer,
  type WindowSpan,
} from './reducer.js';
import { isTotals, Totals, type Naming } from './totals.js';

/** Several reducers side by side. What it picks, and its partial result, is a list with an item for each. */
class SideBySide implements Reducer<unknown[], unknown[]> {
  readonly isSideBySide = true;
  readonly shape: string;
  readonly commutative: boolean;
  readonly addMayThrow: boolean;
  readonly resultMayShare: boolean;
  readonly weigh: Reducer<unknown[], unknown[]>['weigh'];
  readonly carry: Reducer<unknown[], unknown[]>['carry'];
  readonly #parts: readonly Reducer[];
  readonly #present: (results: unknown[]) => unknown;

  constructor(parts: readonly Reducer[], { shape, present }: Naming) {
    this.shape = shape;
    this.commutative = parts.every((part) => part.commutative);
    this.addMayThrow = parts.some((part) => part.addMayThrow);
    this.resultMayShare = parts.some((part) => part.resultMayShare);
    if (parts.some((part) => part.weigh)) {
      this.weigh = (partials): number => parts.reduce((sum, part, i) => sum + (part.weigh?.(partials[i]) ?? 0), 0);
    }
    if (parts.some((part) => part.carry)) {
      this.carry = (carried, partials): unknown[] =>
        parts.map((part, i) => (part.carry ? part.carry(carried[i], partials[i]) : carried[i]));
    }
    this.#parts = parts;
    this.#present = present;
  }

  pick(content: unknown, event: AnyEvent, position: number): unknown[] {
    return this.#parts.map((part) => part.pick(content, event, position));
  }

  keep(picked: unknown[]): unknown[] {
    return this.#parts.map((part, i) => (part.keep ? part.keep(picked[i]) : picked[i]));
  }

  create(): unknown[] {
    return this.#parts.map((part) => part.create());
  }

  add(partials: unknown[], picked: unknown[]): unknown[] {
    const parts = this.#parts;
    // Those that may throw go first, and change nothing, so that an event is taken by all parts or by none.
    const added = this.addMayThrow
      ? parts.map((part, i) => (part.addMayThrow ? addToCopy(part, partials[i], picked[i]) : partials[i]))
      : partials;
    for (let i = 0; i < parts.length; i++) if (!parts[i]!.addMayThrow) added[i] = parts[i]!.add(added[i], picked[i]);
    return added;
  }

  combine(older: unknown[], newer: unknown[]): unknown[] {
    return this.#parts.map((part, i) => part.combine(older[i], newer[i]));
  }

  result(partials: unknown[], span?: WindowSpan<unknown[]>): unknown {
    return this.#present(
      this.#parts.map((part, i) => part.result(partials[i], span && { ...span, before: span.before[i] })),
    );
  }

  save(partials: unknown[]): unknown[] {
    return this.#parts.map((part, i) => savePartial(part, partials[i]));
  }

  restore(saved: unknown[]): unknown[] {
    return this.#parts.map((part, i) => restorePartial(part, saved[i]));
  }

  savePicked(picked: unknown[]): unknown[] {
    return this.#parts.map((part, i) => savePicked(part, picked[i]));
  }

  restorePicked(saved: unknown[]): unknown[] {
    return this.#parts.map((part, i) => restorePicked(part, saved[i]));
  }
}

function addToCopy(reducer: Reducer, partial: unknown, picked: unknown): unknown {
  // A nested `allOf` would add to its own parts in place.
  return 'isSideBySide' in reducer
    ? reducer.combine(partial, partialOf(reducer, picked))
    : reducer.add(partial, picked);
}

/** The reducer whose result has each part's under its name. */
export function reducerOfAll(named: readonly (readonly [name: string, part: Reducer])[]): Reducer {
  const names = named.map(([name]) => name);
  const parts = named.map(([, part]) => part);
  // In a copy of this, even `__proto__` is a plain property.
  const blank = Object.fromEntries<unknown>(names.map((name) => [name, null]));
  const byName = (results: unknown[]): unknown => {
    const result = { ...blank };
    for (let i = 0; i < names.length; i++) result[names[i]!] = results[i];
    return result;
  };
  const totals = parts.flatMap((part) => (isTotals(part) && part.total ? [part.total] : []));
  const shape = named.map(([name, part]) => `${name}: ${part.shape}`).join(', ');
  const naming = { shape: `{ ${shape} }`, present: byName };
  return totals.length === parts.length ? new Totals(totals, naming) : new SideBySide(parts, naming);
}

/**
 * Several aggregates at once. The result has the same names.
 *
 * @example
 * allOf({ n: countOf(), warmest: maxOf((reading) => reading.celsius) })
 */
export function allOf<T, R extends object, E = Event<T>>(
  // The first half infers the results, and the second the input.
  aggregates: { readonly [Name in keyof R]: Aggregate<T, R[Name], unknown, E> } & Readonly<
    Record<string, Aggregate<T, unknown, unknown, E>>
  >,
): Aggregate<T, R, unknown, E> {
  const named = Object.entries(checkArgument('allOf', 'aggregates', record, aggregates)).map(
    ([name, part]) => [name, checkArgument('allOf', show(name), aggregateRule, part)] as const,
  );
  return aggregateOf(reducerOfAll(named));
}
