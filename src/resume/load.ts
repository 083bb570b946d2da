// From an item's text to a snapshot that an operator can go on from.
import { InputError, PolicyError } from '../errors/errors.js';
import { labelled } from '../errors/label.js';
import { printable, show } from '../errors/show.js';
import type { Runner } from '../runner/runner.js';
import { checkMeanings, meaningOf } from './meaning.js';
import { snapshotFromText, type Snapshot } from './snapshot.js';
import { UnusableState } from './errors.js';

/** Throws an `UnusableState` unless the text holds a state of the runner's policies. */
export function snapshotFor(runner: Runner, text: string): Snapshot {
  const snapshot = snapshotFromText(text);
  checkMeanings(
    snapshot.meanings,
    runner.stages.map(({ policy }) => meaningOf(policy)),
  );
  return snapshot;
}

/** The error that users get for what was thrown while an item was read or restored. */
export function unusableItem(caller: string, name: string, cause: unknown, cure: string): Error {
  const why = cause instanceof UnusableState ? cause.message : `can't be restored: ${(cause as Error)?.message}`;
  const message = printable(labelled({ name: caller }, `the item ${show(name)} ${why.replace(/\.$/, '')}. ${cure}`));
  const option = cause instanceof UnusableState ? cause.option : undefined;
  if (option === undefined) return new InputError(message, cause instanceof UnusableState ? undefined : { cause });
  return new PolicyError(message, [{ path: option, message }]);
}
