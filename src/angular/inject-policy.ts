import { NgZone, type Injector, type Signal } from '@angular/core';
import { Observable, takeUntil, type MonoTypeOperatorFunction, type OperatorFunction } from 'rxjs';
import type { PolicyDescription, StageDescription } from '../config/description.js';
// Not from config's entry, which would load `yaml` wherever nothing shakes it out.
import { fromPolicy, type PolicyRuntime } from '../config/from-policy.js';
import type { EventOutputOf, Imported, ImportedDescription, Literal, StageTuple } from '../config/inference.js';
import type { Event } from '../events/event.js';
import { operatorFor, planOf } from '../operators/plan.js';
import { checkOptions, type OptionSpec } from '../options/check.js';
import { callback } from '../options/rules.js';
import { descriptionsOf, entriesOf, type PolicyChoice } from './entries.js';
import { destructionOf, injectorFor, injectorRule } from './injector.js';
import { injectWindowScheduler } from './scheduler.js';

export interface InjectPolicyOptions extends Pick<PolicyRuntime, 'onDrop' | 'onInvalid'> {
  /** For a call outside an injection context. The streams end when it is destroyed. */
  readonly injector?: Injector;
}

const spec: OptionSpec<InjectPolicyOptions> = {
  name: 'injectPolicy',
  rules: { injector: injectorRule, onDrop: callback, onInvalid: callback },
};

/** The operator for a description that is written out, with the type of its windows. */
export function injectPolicy<T, const D, R = EventOutputOf<T, D>>(
  policy: Literal<D, StageDescription | StageTuple>,
  options?: InjectPolicyOptions,
): OperatorFunction<T, R>;
/** The operator for an imported JSON file, from inputs `T` to outputs `R`. */
export function injectPolicy<T, R = Event<unknown>, const D extends ImportedDescription = ImportedDescription>(
  policy: Imported<D>,
  options?: InjectPolicyOptions,
): OperatorFunction<T, R>;
/**
 * The operator for a policy, from inputs `T` to outputs `R`: one named in `provideWindowing`, a description, or a
 * signal of either. It follows changes as `fromPolicy` does, and events wait until there is a first policy.
 *
 * Outputs and callbacks run in Angular's zone and timers outside it. The stream completes when the injector is
 * destroyed.
 *
 * @example
 * readonly count = toSignal(clicks$.pipe(toEvent(), injectPolicy('clicksPerMinute')));
 */
export function injectPolicy<T, R = Event<unknown>>(
  policy: string | PolicyDescription | Signal<string | PolicyDescription | undefined>,
  options?: InjectPolicyOptions,
): OperatorFunction<T, R>;
export function injectPolicy<T, R>(
  policy: PolicyChoice | Signal<PolicyChoice | undefined>,
  options?: InjectPolicyOptions,
): OperatorFunction<T, R> {
  const injector = injectorFor(injectPolicy, checkOptions(spec, [options]).injector);
  const zone = injector.get(NgZone);
  const destruction = destructionOf(injector);
  // As they were given: `fromPolicy` guards them.
  const { onDrop, onInvalid } = options ?? {};

  const descriptions = descriptionsOf(entriesOf(policy, injector), onInvalid && inZone(zone, onInvalid));
  const operator = fromPolicy<T, R>(descriptions, {
    scheduler: injectWindowScheduler({ injector }),
    onDrop: onDrop && inZone(zone, onDrop),
    // The descriptions are valid by now, so this is what the user's `onInvalid` threw. It fails the stream.
    onInvalid(error) {
      throw error;
    },
  });
  return operatorFor({
    ...planOf(operator)!,
    around: (running) => (source) => source.pipe(running, takeUntil(destruction), emitInZone(zone)),
  });
}

function inZone<A extends unknown[]>(zone: NgZone, work: (...args: A) => void): (...args: A) => void {
  return (...args) => zone.run(work, undefined, args);
}

/** Not only timers cause outputs: so do the source and the loader, and both may be outside the zone. */
function emitInZone<T>(zone: NgZone): MonoTypeOperatorFunction<T> {
  return (source) =>
    new Observable((subscriber) =>
      source
        .pipe(
          // Tied on before subscribing, so that unsubscribing stops even a synchronous source.
          takeUntil(new Observable((stop) => subscriber.add(() => stop.next(null)))),
        )
        .subscribe({
          next: inZone(zone, (value) => subscriber.next(value)),
          error: inZone(zone, (error) => subscriber.error(error)),
          complete: inZone(zone, () => subscriber.complete()),
        }),
    );
}
