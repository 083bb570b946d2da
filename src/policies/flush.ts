import type { CommonSettings } from '../options/common.js';
import type { EndCause } from './policy.js';

/** What the options say should become of held values, if they say anything. */
export function endMode(settings: CommonSettings, cause: EndCause): CommonSettings['atComplete'] {
  return cause === 'complete' ? settings.atComplete : settings.atError;
}

/**
 * Repeats a step for as long as there is more to do, so that a step that throws costs only itself.
 * The first error is thrown after the last step.
 */
export function drain(hasMore: () => boolean, step: () => void): void {
  const errors: unknown[] = [];
  while (hasMore()) {
    try {
      step();
    } catch (error) {
      if (!errors.length) errors.push(error);
    }
  }
  if (errors.length) throw errors[0];
}
