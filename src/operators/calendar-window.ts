import type { OperatorFunction } from 'rxjs';
import type { AnyEvent, AnyWindow, Event } from '../events/event.js';
import { createCalendarPolicy } from '../policies/calendar/calendar.js';
import { calendarSpec, type CalendarUnit, type CalendarWindowOptions } from '../policies/calendar/options.js';
import { arrange } from '../policies/arrange.js';
import { policyOperator } from './plan.js';
import type { WindowOperator } from './window-operator.js';

/**
 * Groups events by the hours, days, weeks, months or years of a time zone, however long each of them lasts.
 *
 * @example
 * sales$.pipe(calendarWindow({ unit: 'day', timeZone: 'America/New_York', aggregate: sumOf((sale) => sale.cents) }))
 */
export function calendarWindow<T, K = undefined, E = Event<T>, R = E[]>(
  unit: CalendarUnit | CalendarWindowOptions<T, K, R, E>,
  timeZone?: string,
): WindowOperator<T, K, R, E>;
export function calendarWindow(...args: unknown[]): OperatorFunction<AnyEvent, AnyWindow> {
  return policyOperator(calendarSpec, args, (settings) => arrange(settings, createCalendarPolicy));
}
