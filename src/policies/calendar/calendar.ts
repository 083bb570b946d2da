import { TemporalPolicy } from '../temporal/temporal.js';
import { CalendarGrid } from './grid.js';
import type { CalendarSettings } from './options.js';

/** Asking a time zone is slow, so the policies of all keys share what their grid has worked out. */
const grids = /* @__PURE__ */ new WeakMap<CalendarSettings, CalendarGrid>();

/** The policy of `calendarWindow`: the temporal one, on the calendar's grid. */
export function createCalendarPolicy(settings: CalendarSettings): TemporalPolicy {
  const grid = grids.get(settings) ?? new CalendarGrid(settings);
  grids.set(settings, grid);
  return new TemporalPolicy(settings, () => grid);
}
