import { InputError } from '../errors/errors.js';
import { show } from '../errors/show.js';
import { refusal } from '../options/rules.js';
import { isTime } from '../time/instant.js';

/** When something happened, in epoch milliseconds, and whatever else is known about it. */
export interface Stamp {
  readonly startTime: number;
  readonly endTime: number;
  readonly meta: Readonly<Record<string, unknown>>;
}

/** A value with its stamp: a plain object that survives JSON and `structuredClone`. */
export interface Event<T> {
  readonly stamp: Stamp;
  readonly content: T;
}

/** What a window operator emits. It is an event itself, so windows chain. */
export interface EventWindow<C, K = undefined> extends Event<C> {
  /** Absent without `keyBy`. */
  readonly key: K;
  /** It left before the policy closed it. */
  readonly partial: boolean;
  /** 0, then 1, 2, … when `allowedLateness` emits it again. */
  readonly revision: number;
  /** Only there on a window that `emitEarly` lets out while it is open. */
  readonly early?: true;
}

export type AnyEvent = Event<unknown>;
export type AnyWindow = EventWindow<unknown, unknown>;

/** Shared by all stamps that have no meta. */
export const NO_META: Stamp['meta'] = /* @__PURE__ */ Object.freeze({});

/** Whether a stamp is there, and has real times. */
export function hasTimes(stamp: Partial<Stamp> | undefined): stamp is Stamp {
  return isTime(stamp?.startTime) && isTime(stamp.endTime);
}

/** Whether a value is an event: it has content, and a stamp with real times. */
export function isEvent(value: unknown): value is Event<unknown> {
  return hasTimes((value as Partial<AnyEvent> | null | undefined)?.stamp) && 'content' in (value as object);
}

/** Whether a value is a window that is still open. It will come again, so nothing may count it. */
export function isEarly(value: unknown): boolean {
  return (value as Partial<AnyWindow> | null | undefined)?.early === true;
}

/** The stamp of an input that has to be an event. */
export function stampOf(input: unknown): Stamp {
  const stamp = (input as Partial<AnyEvent> | null | undefined)?.stamp;
  if (hasTimes(stamp)) return stamp;
  throw notAnEvent(input, stamp);
}

function notAnEvent(input: unknown, stamp: Partial<Stamp> | undefined): InputError {
  // A stamp is quoted by its times: JSON would spell NaN as null.
  const quoted = stamp ? `${show(stamp.startTime)} to ${show(stamp.endTime)}` : input;
  return new InputError(refusal('input', { expected: 'an event from toEvent()' }, quoted));
}

/** The start of a value that may be an event; `undefined` if it is none. */
export function startOf(value: unknown): number | undefined {
  const start = (value as Partial<AnyEvent> | null | undefined)?.stamp?.startTime;
  return isTime(start) ? start : undefined;
}
