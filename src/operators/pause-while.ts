import type { MonoTypeOperatorFunction, Observable } from 'rxjs';
import { hasMethod } from '../errors/show.js';
import { pauseSpec, type PauseWhileOptions } from '../policies/pause/options.js';
import { PausePolicy } from '../policies/pause/pause.js';
import { policyOperator } from './plan.js';

/**
 * Holds values while the latest of `paused` is true, and then lets them out in order.
 *
 *     source              -a--b-c---d|
 *     paused              --t-----f---
 *     pauseWhile(paused)  -a------(bc)d|
 *
 * @example
 * edits$.pipe(pauseWhile(offline$), concatMap(save))
 */
export function pauseWhile<T>(paused: Observable<boolean> | PauseWhileOptions<T>): MonoTypeOperatorFunction<T>;
export function pauseWhile(first: unknown, ...more: unknown[]): MonoTypeOperatorFunction<unknown> {
  // To the option checker, an Observable in this place is the source of an operator that wasn't called.
  const options = hasMethod(first, 'subscribe') ? { paused: first } : first;
  return policyOperator(pauseSpec, [options, ...more], (settings) => new PausePolicy(settings));
}
