import type { Injector, Signal } from '@angular/core';
import {
  catchError,
  defer,
  EMPTY,
  filter,
  map,
  of,
  ReplaySubject,
  switchMap,
  tap,
  throwIfEmpty,
  type Observable,
} from 'rxjs';
import type { PolicyDescription } from '../config/description.js';
import { parsePolicy } from '../config/read/parse.js';
import { warn } from '../errors/label.js';
import { show } from '../errors/show.js';
import type { Entry } from './catalogue.js';
import { effect, isSignal, untracked } from './peer.js';
import { entriesNamed } from './provide.js';

/** A name from `provideWindowing`, or a description. */
export type PolicyChoice = string | PolicyDescription;

/** What a choice stands for over time. Throws if a fixed choice can never stand for a policy. */
export function entriesOf(
  choice: PolicyChoice | Signal<PolicyChoice | undefined>,
  injector: Injector,
): Observable<Entry> {
  if (isSignal(choice)) return entriesOfSignal(choice as Signal<PolicyChoice | undefined>, injector);
  return typeof choice === 'string' ? entriesNamed(choice, injector) : of({ description: parsePolicy(choice) });
}

function entriesOfSignal(signal: Signal<PolicyChoice | undefined>, injector: Injector): Observable<Entry> {
  // Not `toObservable`: it ends at the first throw, and before Angular 16 its import would fail ahead of our check.
  const readings = new ReplaySubject<Reading>(1);
  const follow = (): void => {
    const reading = read(signal);
    untracked(() => readings.next(reading));
  };
  effect(follow, { injector });
  return readings.pipe(
    switchMap(({ choice, fault }) => {
      if (choice === undefined) return fault ? of({ fault }) : EMPTY;
      return defer(() => entriesOf(choice, injector)).pipe(catchError((fault: Error) => of({ fault })));
    }),
  );
}

interface Reading {
  readonly choice?: PolicyChoice;
  readonly fault?: Error;
}

/** A signal that throws recovers when its inputs change. */
function read(signal: Signal<PolicyChoice | undefined>): Reading {
  try {
    return { choice: signal() };
  } catch (fault) {
    return { fault: fault as Error };
  }
}

/**
 * The valid descriptions among entries. Faults follow the rule of `fromPolicy`: they go to `onInvalid`; without it,
 * one before the first description is the stream's error, and one after it is a warning.
 */
export function descriptionsOf(
  entries: Observable<Entry>,
  onInvalid?: (error: Error) => void,
): Observable<PolicyDescription> {
  return defer(() => {
    let hasStarted = false;
    let lastFault: Error | undefined;
    const report = (fault: Error): void => {
      if (onInvalid) onInvalid(fault);
      else if (!hasStarted) throw fault;
      else if (!lastFault) warnOf(fault);
    };
    return entries.pipe(
      tap(({ description, fault }) => {
        hasStarted ||= description !== undefined;
        if (fault) report(fault);
        lastFault = fault;
      }),
      map(({ description }) => description),
      filter((description) => description !== undefined),
      throwIfEmpty(() => lastFault),
    );
  });
}

function warnOf(fault: Error): void {
  const cause = fault.message?.replaceAll('\n', ' ') ?? show(fault);
  warn({ name: 'injectPolicy' }, `the old policy stays. Use onInvalid to see each fault. ${cause}`);
}
