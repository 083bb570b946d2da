import { Observable, type OperatorFunction } from 'rxjs';
import { checkArgument } from '../options/argument.js';
import { checkOptions } from '../options/check.js';
import { record } from '../options/rules.js';
import { ResumingDriver } from './driver.js';
import { readSettled } from './item.js';
import { unusableItem } from './load.js';
import { resumeSpec, type ResumableOptions } from './options.js';
import { savedPlanOf } from './saved-plan.js';
import { snapshotFromText } from './snapshot.js';
import { nameRule, storageRule, type StateStorage } from './storage.js';

/**
 * An operator of this library with its state kept in a storage, so that it goes on after a reload or a restart.
 *
 * @example
 * hits$.pipe(resumable(batchMap(post, { size: 50, maxWait: '5s' }), { storage: sessionStorage, name: 'hits' }))
 */
export function resumable<T, R>(
  operator: OperatorFunction<T, R>,
  options: ResumableOptions<NoInfer<T>>,
): OperatorFunction<T, R> {
  const plan = savedPlanOf(operator, 'resumable');
  const settings = checkOptions(resumeSpec, [checkArgument('resumable', 'options', record, options)]);
  const resuming: OperatorFunction<unknown, unknown> = (source) =>
    new Observable((subscriber) => new ResumingDriver(plan, settings, subscriber).run(source));
  return (plan.around?.(resuming) ?? resuming) as OperatorFunction<T, R>;
}

/**
 * The position of the last input in the saved state, after which a source should replay; `undefined` if none is saved.
 *
 * @example
 * const from = (await savedPosition(storage, 'hours')) ?? 0;
 */
export async function savedPosition(storage: StateStorage, name: string): Promise<number | undefined> {
  const caller = 'savedPosition';
  checkArgument(caller, 'storage', storageRule, storage);
  const text = await readSettled(storage, checkArgument(caller, 'name', nameRule, name));
  try {
    return text === undefined ? undefined : snapshotFromText(text).position;
  } catch (cause) {
    throw unusableItem(caller, name, cause, 'To start afresh, remove it, or replay from the start with onUnusable.');
  }
}
