import { agendaSaver, savedTimes } from '../saving/agenda.js';
import type { Saver } from '../saving/saver.js';
import type { PausePolicy } from './pause.js';

/** Its keys are times of arrival, each with its values. A pause lasts until its signals say otherwise. */
export function pauseSaver(policy: PausePolicy): Saver<{ readonly isPaused: boolean }, unknown[]> {
  const { line } = policy;
  return {
    ...agendaSaver([line], { save: ({ value }) => value, isCancelled: () => false }),
    shared: () => ({ isPaused: policy.isPaused }),
    restore({ shared, keys }): void {
      policy.isPaused = shared.isPaused;
      for (const [time, values] of savedTimes(keys)) for (const value of values) line.add(time, { value });
    },
  };
}
