import type { Reducer } from '../../aggregates/reducer.js';
import { hasMethod } from '../../errors/show.js';
import type { Fault } from '../../options/check.js';

/** For a policy that keeps no value from before its windows. */
export function refuseLookBack({ aggregate }: { readonly aggregate?: Reducer }, fault: Fault): void {
  if (!hasMethod(aggregate, 'carry')) return;
  fault(
    'aggregate',
    'increaseOf and timeWeightedMeanOf look back to the value before a window, which only temporalWindow and ' +
      'calendarWindow keep. For a span that slides, use temporalWindow with a windowShift.',
  );
}
