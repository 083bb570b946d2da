import { agendaSaver, savedTimes } from '../saving/agenda.js';
import type { Saver } from '../saving/saver.js';
import type { PausePolicy } from './pause.js';

/** Its keys are times of arrival, each with its values. Whether it is paused is for its signals to say again. */
export function pauseSaver({ line }: PausePolicy): Saver<null, unknown[]> {
  return {
    ...agendaSaver([line], { save: ({ value }) => value, isCancelled: () => false }),
    shared: () => null,
    restore({ keys }): void {
      for (const [time, values] of savedTimes(keys)) for (const value of values) line.add(time, { value });
    },
  };
}
