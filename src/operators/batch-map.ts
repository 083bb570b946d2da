import {
  defer,
  materialize,
  mergeMap,
  Observable,
  Subject,
  type ObservableInput,
  type ObservedValueOf,
  type OperatorFunction,
  type Subscribable,
} from 'rxjs';
import { InputError } from '../errors/errors.js';
import { labelled, type Named } from '../errors/label.js';
import { hasMethod, show } from '../errors/show.js';
import { isRecord } from '../options/rules.js';
import { BatchMapPolicy, type Sender } from '../policies/batch-map/batch-map.js';
import { batchMapSpec, type BatchMapOptions, type BatchMapSettings } from '../policies/batch-map/options.js';
import { policyOperator } from './plan.js';

/**
 * `concatMap` with batches that grow while it is busy. One `send` is in flight at a time, and what it gives is emitted.
 *
 *     source          -a-b-c-------|
 *     batchMap(send)  ------x----y-|     x = send([a])  y = send([b, c]), which take 5 each
 *
 * @example
 * rows$.pipe(batchMap((rows) => db.insert(rows), { size: 500 }))
 */
export function batchMap<T, O extends ObservableInput<unknown>>(
  send: (values: T[]) => O,
  options?: BatchMapOptions<T>,
): OperatorFunction<T, ObservedValueOf<O>>;
/** The same with one options object. */
export function batchMap<T, O extends ObservableInput<unknown>>(
  options: BatchMapOptions<T> & { readonly send: (values: T[]) => O },
): OperatorFunction<T, ObservedValueOf<O>>;
export function batchMap(...given: unknown[]): OperatorFunction<unknown, unknown> {
  const [send, options, ...more] = given;
  const args = isRecord(options) ? [{ ...options, send }, ...more] : given;
  return policyOperator(batchMapSpec, args, (settings) => new BatchMapPolicy(settings, createSender(settings)));
}

function createSender(settings: BatchMapSettings): Sender {
  const { send } = settings;
  const batches = new Subject<unknown[]>();
  return {
    send: (values) => batches.next(values),
    replies: batches.pipe(mergeMap((values) => defer(() => asStream(send(values), settings)).pipe(materialize()))),
  };
}

function asStream(reply: unknown, owner: Named): ObservableInput<unknown> {
  // RxJS takes another library's Observable only if that has its symbol.
  if (hasMethod(reply, 'subscribe'))
    return new Observable((observer) => (reply as Subscribable<unknown>).subscribe(observer));
  if (hasMethod(reply, 'then') || isIterable(reply)) return reply as ObservableInput<unknown>;
  const message = `send must return a Promise or an Observable; got ${show(reply)}. Make it an async function.`;
  throw new InputError(labelled(owner, message));
}

/** Such as an array, a generator or a `ReadableStream`. A text is none: its letters are no replies. */
function isIterable(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return Symbol.iterator in value || Symbol.asyncIterator in value || hasMethod(value, 'getReader');
}
