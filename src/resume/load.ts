// From an item's text to a runner that goes on from it.
import { InputError, PolicyError } from '../errors/errors.js';
import { labelled } from '../errors/label.js';
import { messageOf, printable, show } from '../errors/show.js';
import type { Plan } from '../operators/plan.js';
import { startRunner } from '../operators/start-runner.js';
import type { Runner } from '../runner/runner.js';
import { RunnerState } from '../runner/saved.js';
import type { Clock } from '../time/clock.js';
import { UnusableState } from './errors.js';
import { checkMeanings, meaningsOf } from './meaning.js';
import type { ResumeSettings } from './options.js';
import { snapshotFromText, type Snapshot } from './snapshot.js';

/** Restores a new runner of the plan's, and its clock. `undefined` if the text has been handed to `onUnusable` instead. */
export function restoreOrHandOver(
  text: string,
  plan: Plan,
  settings: ResumeSettings,
  runner: Runner,
  clock: Clock,
): Snapshot | undefined {
  const { name, onUnusable } = settings;
  try {
    // A restore that fails halfway spoils its runner, and one that is to start afresh must stay as it is.
    if (onUnusable)
      restore(
        text,
        startRunner(plan, () => {}),
      );
    return restore(text, { runner, clock });
  } catch (cause) {
    if (!onUnusable) {
      throw unusableItem(
        'resumable',
        name,
        cause,
        'It is left as it is. To start afresh, give onUnusable, or use another name.',
      );
    }
    onUnusable(unusableItem('resumable', name, cause, 'The operator starts afresh.'), text);
    return undefined;
  }
}

/** Throws unless the text holds a state of the runner's policies. */
export function restore(
  text: string,
  { runner, clock }: { readonly runner: Runner; readonly clock: Pick<Clock, 'goOnFrom'> },
): Snapshot {
  const snapshot = snapshotFromText(text);
  checkMeanings(snapshot.meanings, meaningsOf(runner));
  clock.goOnFrom(snapshot.time);
  new RunnerState(runner).restore(snapshot);
  return snapshot;
}

/** For what was thrown while a state was read or restored: the rest of a sentence that begins with where it is kept. */
export function whyUnusable(cause: unknown): string {
  const why = cause instanceof UnusableState ? cause.message : `can't be restored: ${messageOf(cause)}`;
  return why.replace(/\.$/, '');
}

/** The error that users get for it. */
export function unusableItem(caller: string, name: string, cause: unknown, cure: string): Error {
  const message = printable(labelled({ name: caller }, `the item ${show(name)} ${whyUnusable(cause)}. ${cure}`));
  if (!(cause instanceof UnusableState)) return new InputError(message, { cause });
  return cause.option === undefined
    ? new InputError(message)
    : new PolicyError(message, [{ path: cause.option, message }]);
}
