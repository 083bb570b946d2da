import type { Legacy } from '../policies/watermark/event-time.js';

/** What a stage must share with its predecessor, to be told of its keys. */
export interface Likeness {
  /** The same text for stages with the same keys. */
  readonly keyIdentity: string;
  /** The same text for stages whose partial results mean the same. */
  readonly aggregateIdentity: string;
}

/** As much of a stage's legacy as makes sense to its successor. */
export function legacyFor(successor: Likeness, legacy: Legacy, predecessor: Likeness): Legacy {
  if (successor.keyIdentity !== predecessor.keyIdentity) return { ...legacy, keys: undefined };
  if (successor.aggregateIdentity === predecessor.aggregateIdentity) return legacy;
  return { ...legacy, keys: legacy.keys?.map((key) => ({ ...key, traces: undefined })) };
}
