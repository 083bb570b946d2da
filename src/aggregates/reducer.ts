import { excuseInput } from '../errors/blame.js';
import { acrossBuilds } from '../errors/builds.js';
import { InputError } from '../errors/errors.js';
import { guard } from '../errors/guard.js';
import { hasMethod, show } from '../errors/show.js';
import type { AnyEvent } from '../events/event.js';
import { isRecord, type Callback, type Rule } from '../options/rules.js';
import type { Aggregate } from './aggregate.js';

/**
 * An aggregate as the policies use it. An event is taken in two steps, so that one which is refused changes nothing:
 * `pick` reads a value `V` from it and may throw, and `add` puts that in a partial result `P`.
 */
export interface Reducer<V = unknown, P = unknown, R = unknown> {
  /** Names what its partial results mean, such as `mean`. A saved state has it, so it may never change. */
  readonly shape: string;
  readonly commutative: boolean;
  /** Its `add` is a user's `combine`, which changes nothing and may throw. */
  readonly addMayThrow?: boolean;
  pick(content: unknown, event: AnyEvent, position: number): V;
  /** There if what `pick` gives is only good until the next `pick`. It gives a copy that lasts. */
  keep?(picked: V): V;
  /** A partial result of no events, for `add`. */
  create(): P;
  /** May change `partial`, which comes from `create` or `add` and has not been shared. */
  add(partial: P, picked: V): P;
  /** Changes neither. */
  combine(older: P, newer: P): P;
  /** Time windows give `span` to a reducer that looks back. */
  result(partial: P, span?: WindowSpan<P>): R;
  /** Its result may be part of the partial result, which must then not be added to any more. */
  readonly resultMayShare?: boolean;

  /** There if it keeps values: how many a partial result from `add` or `combine` has. It takes constant time. */
  weigh?(partial: P): number;
  /**
   * Gives plain data that no later `add` changes. It is there if a partial result is no plain data, or if `add` changes
   * one; `resultMayShare` stands in for it in the second case, and a partial result that was saved is then shared.
   */
  save?(partial: P): unknown;
  /** Unless `resultMayShare`, what it gives may be added to. */
  restore?(saved: unknown): P;
  /** The same for what has been picked and is kept as it is. They are there if JSON would change that. */
  savePicked?(picked: V): unknown;
  restorePicked?(saved: unknown): V;

  /**
   * There if it looks back to the last value before a window. It gives a partial result with only that value: the
   * later of those in the two, or on a tie that of `partial`.
   */
  carry?(carried: P, partial: P): P;
}

/** Where a window lies, and what `carry` has made of the events before it. */
export interface WindowSpan<P = unknown> {
  readonly start: number;
  readonly end: number;
  readonly before: P;
}

/** How much a partial result counts toward `capacity`. */
export function weightOf(reducer: Reducer, partial: unknown): number {
  return reducer.weigh ? Math.max(reducer.weigh(partial), 1) : 1;
}

export function savePartial(reducer: Reducer, partial: unknown): unknown {
  return reducer.save ? reducer.save(partial) : partial;
}

export function restorePartial(reducer: Reducer, saved: unknown): unknown {
  return reducer.restore ? reducer.restore(saved) : saved;
}

export function savePicked(reducer: Reducer, picked: unknown): unknown {
  return reducer.savePicked ? reducer.savePicked(picked) : picked;
}

export function restorePicked(reducer: Reducer, saved: unknown): unknown {
  return reducer.restorePicked ? reducer.restorePicked(saved) : saved;
}

const reducers = /* @__PURE__ */ acrossBuilds('reducers', /* @__PURE__ */ new WeakMap<object, Reducer>());

/** One of our aggregates as users get it. */
export function aggregateOf<T, R, E>(reducer: Reducer): Aggregate<T, R, unknown, E> {
  const aggregate: Aggregate<T, R, unknown, E> = {
    commutative: reducer.commutative,
    empty: reducer.create(),
    lift: (content, event, position) => partialOf(reducer, reducer.pick(content, event as AnyEvent, position)),
    combine: (older, newer) => reducer.combine(older, newer),
    result: (partial) => reducer.result(partial) as R,
  };
  reducers.set(aggregate, reducer);
  return aggregate;
}

/** The partial result of one event. */
export function partialOf(reducer: Reducer, picked: unknown): unknown {
  return reducer.add(reducer.create(), picked);
}

/** A user's aggregate. What it throws is reported under the method's name. */
function reducerOf(aggregate: Aggregate<unknown, unknown>): Reducer {
  const guarded = <Owner extends object>(owner: Owner, method: keyof Owner & string): Callback =>
    guard(`aggregate.${method}`, (owner[method] as Callback).bind(owner));
  const { commutative, empty, inPlace } = aggregate;
  const combine = guarded(aggregate, 'combine');
  const result = guarded(aggregate, 'result');
  return {
    shape: commutative ? 'your own, commutative' : 'your own',
    commutative: Boolean(commutative),
    addMayThrow: !inPlace,
    resultMayShare: Boolean(inPlace),
    pick: guarded(aggregate, 'lift'),
    create: inPlace ? guarded(inPlace, 'create') : (): unknown => empty,
    add: inPlace ? addingInPlace(guarded(inPlace, 'add')) : combine,
    combine,
    result: (partial) => result(partial),
  };
}

function addingInPlace(add: Callback): Reducer['add'] {
  return (partial, lifted) => {
    try {
      const sum = add(partial, lifted);
      if (typeof partial !== 'object' || partial === null || typeof sum === 'object') return sum;
      throw new InputError(`aggregate.inPlace.add must return the partial result; got ${show(sum)}.`);
    } catch (error) {
      // The partial result may have changed, so dropping the event would not undo it.
      throw excuseInput(error);
    }
  };
}

function isAggregate(value: unknown): value is Aggregate<unknown, unknown> {
  const has = (owner: unknown, ...methods: string[]): boolean => methods.every((name) => hasMethod(owner, name));
  if (!has(value, 'lift', 'combine', 'result')) return false;
  const aggregate = value as Aggregate<unknown, unknown>;
  return 'empty' in aggregate && (!aggregate.inPlace || has(aggregate.inPlace, 'create', 'add'));
}

export const aggregateRule: Rule<Reducer> = {
  expected: 'an aggregate such as countOf(), or an object with empty, lift, combine and result',
  read: (value) => reducers.get(value as object) ?? (isAggregate(value) ? reducerOf(value) : undefined),
  advice(value) {
    if (typeof value === 'function') return 'Call it, as in countOf() or sumOf((reading) => reading.celsius).';
    if (hasMethod(value, 'lift') && 'inPlace' in (value as object)) return 'Its inPlace needs create and add.';
    const isSeveral = isRecord(value) && Object.values(value).some(isAggregate);
    return isSeveral ? 'Put several aggregates in allOf({ … }).' : undefined;
  },
};
