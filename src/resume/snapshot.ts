// What an item's body holds.
import type { SavedRunner } from '../runner/saved.js';
import { UnusableState } from './errors.js';
import type { Meaning } from './meaning.js';
import { unwrap, wrap } from './text.js';
import { valueFromText, valueToText } from './values.js';

export interface Snapshot extends SavedRunner {
  /** One for each stage. */
  readonly meanings: readonly Meaning[];
  /** With `positionOf`: that of the last input. */
  readonly position?: number;
  /** Outputs of the last step that came after the subscriber had gone. */
  readonly undelivered?: readonly unknown[];
}

const STATE_OF_STAGE = /^\.stages\[(\d+)\](\.shared|\.keys\[\d+\](\.state)?)/;

export function snapshotToText(snapshot: Snapshot, owner: string): string {
  const describePlace = (path: string): string => {
    const [prefix = '', index] = STATE_OF_STAGE.exec(path) ?? [];
    const holder = index === undefined ? 'the state' : `the state of ${snapshot.meanings[Number(index)]!['operator']}`;
    return `in ${holder}, at ${path.slice(prefix.length).replace(/^\./, '') || 'its top'}`;
  };
  return wrap(valueToText(snapshot, describePlace), owner);
}

export function snapshotFromText(text: string): Snapshot {
  const snapshot = valueFromText(unwrap(text)) as Snapshot;
  const { time, stages, meanings } = snapshot;
  const isWhole = Number.isFinite(time.now + time.setBack) && stages.length === meanings.length;
  if (!isWhole) throw new UnusableState('is damaged: it lacks a part');
  return snapshot;
}
