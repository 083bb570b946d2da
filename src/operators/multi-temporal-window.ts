import { map, type Observable, type ObservedValueOf } from 'rxjs';
import { hasMethod } from '../errors/show.js';
import type { AnyEvent, AnyWindow, Event, EventWindow } from '../events/event.js';
import { checkArgument } from '../options/argument.js';
import { checkOptions, type OptionSpec } from '../options/check.js';
import { isRecord, rule } from '../options/rules.js';
import type { Arrival, Tagged } from '../policies/multi/arrivals.js';
import { temporalSpec, type TemporalSettings, type TemporalWindowOptions } from '../policies/temporal/options.js';
import { createTemporalPolicy } from '../policies/temporal/temporal.js';
import type { Duration } from '../time/duration.js';
import { arrivalsOf } from './arrivals.js';
import { multiInputStage } from './multi-input-stage.js';
import { operatorFor } from './plan.js';

/** A tuple or a record of event streams. */
export type EventSources<S> = { readonly [Name in keyof S]: Observable<Event<unknown>> };

/** An event of any of the sources. */
export type EventOfSources<S> = Extract<
  ObservedValueOf<S extends readonly unknown[] ? S[number] : S[keyof S]>,
  Event<unknown>
>;

export type MultiTemporalWindowOptions<S, K = undefined> = Omit<
  TemporalWindowOptions<EventOfSources<S>['content'], K, never, EventOfSources<S>>,
  'aggregate'
>;

const name = 'multiTemporalWindow';

function isSources(value: unknown): boolean {
  const streams = Array.isArray(value) || isRecord(value) ? Object.values(value) : [];
  return streams.length > 0 && streams.every((stream) => hasMethod(stream, 'subscribe'));
}

const spec = {
  ...temporalSpec,
  name,
  rules: Object.fromEntries(Object.entries(temporalSpec.rules).filter(([option]) => option !== 'aggregate')),
} as OptionSpec<TemporalSettings>;

/**
 * Temporal windows over several streams, each of its own type. The content has the shape of `sources`, with each
 * input's events. A window waits for the slowest input that has neither completed nor gone idle.
 *
 * @example
 * multiTemporalWindow({ orders: orders$, refunds: refunds$ }, { windowLength: '1m', idleTimeout: '10s' })
 */
export function multiTemporalWindow<const S extends EventSources<S>, K = undefined>(
  sources: S,
  windowLength: Duration | MultiTemporalWindowOptions<S, K>,
  windowShift?: Duration,
): Observable<EventWindow<{ -readonly [Name in keyof S]: ObservedValueOf<S[Name]>[] }, NoInfer<K>>>;
export function multiTemporalWindow(
  sources: Record<string, Observable<AnyEvent>>,
  ...args: unknown[]
): Observable<AnyWindow> {
  checkArgument(name, 'sources', rule('an array or an object of one Observable or more', isSources), sources);
  const settings = checkOptions(spec, args);
  const names = Object.keys(sources);
  const stage = multiInputStage(settings, createTemporalPolicy, names);

  function split(window: AnyWindow): AnyWindow {
    const lists = names.map((): AnyEvent[] => []);
    for (const { input, content } of window.content as Tagged[]) lists[input]!.push(content);
    return {
      ...window,
      content: Array.isArray(sources) ? lists : Object.fromEntries(names.map((key, i) => [key, lists[i]])),
    };
  }

  return arrivalsOf(Object.values(sources)).pipe(operatorFor<Arrival, AnyWindow>({ stages: [stage] }), map(split));
}
