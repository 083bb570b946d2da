import type { OptionSpec } from '../options/check.js';
import { callback, flag, type Callback } from '../options/rules.js';
import { wait } from '../options/time-rules.js';
import type { Duration } from '../time/duration.js';
import { nameRule, storageRule, type StateStorage } from './storage.js';

export interface ResumableOptions<T> {
  readonly storage: StateStorage;
  /** The one item of the storage that it uses. */
  readonly name: string;
  /** It saves at most this long after a change; with 0, after each step. Default: `'1s'`. */
  readonly saveEvery?: Duration;
  /** For a source that can be replayed: a number that grows with each input. Those at or before the saved one are skipped. */
  readonly positionOf?: (input: T) => number;
  /** When the source completes, the state is saved and nothing is flushed. By default the operator ends, and the item goes. */
  readonly keepAtComplete?: boolean;
  /** Is handed an item that is damaged, newer or of other options, and the operator starts afresh. Without it the stream fails. */
  readonly onUnusable?: (error: Error, text: string) => void;
  /** The storage failed to save. The stream goes on, and it tries again. Default: one warning. */
  readonly onError?: (error: unknown) => void;
}

export interface ResumeSettings {
  readonly storage: StateStorage;
  readonly name: string;
  readonly saveEvery?: number;
  readonly positionOf?: Callback;
  readonly keepAtComplete?: boolean;
  readonly onUnusable?: Callback;
  readonly onError?: Callback;
}

const rules = {
  storage: storageRule,
  name: nameRule,
  saveEvery: wait,
  positionOf: callback,
  keepAtComplete: flag,
  onUnusable: callback,
  onError: callback,
};

/** Its option `name` takes the place of the operator's in the settings. */
export const resumeSpec: OptionSpec<ResumeSettings> = { name: 'resumable', required: ['storage', 'name'], rules };
