import { TemporalPolicy } from '../temporal/temporal.js';
import { CalendarGrid } from './grid.js';
import type { CalendarSettings } from './options.js';

/** The policy of `calendarWindow`: the temporal one, on the calendar's grid. */
export function createCalendarPolicy(settings: CalendarSettings): TemporalPolicy {
  return new TemporalPolicy(settings, () => new CalendarGrid(settings));
}
