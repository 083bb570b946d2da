import { counted } from '../../errors/words.js';
import { withCommonFields, type PolicyType } from '../policy-type.js';
import { temporalSaver } from '../temporal/saved.js';
import type { TemporalPolicy } from '../temporal/temporal.js';
import { explainGrid, gridFields, type GridFields } from '../temporal/type.js';
import { createCalendarPolicy } from './calendar.js';
import { calendarSpec, type CalendarSettings, type CalendarUnit } from './options.js';

export interface CalendarDescription extends GridFields {
  readonly type: 'calendar';
  readonly unit: CalendarUnit;
  readonly count?: number;
  readonly timeZone?: string;
  readonly anchor?: string;
}

export const calendarType: PolicyType<CalendarDescription, CalendarSettings, TemporalPolicy> = {
  role: 'window',
  spec: calendarSpec,
  create: createCalendarPolicy,
  saver: temporalSaver,
  fields: withCommonFields({
    unit: { kind: ['hour', 'day', 'week', 'month', 'year'], help: 'The calendar unit of a window.' },
    count: { kind: 'count', help: 'How many units a window lasts. Default: 1.' },
    timeZone: { kind: 'text', help: 'An IANA time zone, such as Europe/Copenhagen. Default: UTC.' },
    anchor: {
      kind: 'date',
      help: 'A local date on which a window starts. It may have a time of day: 2026-01-05T06:00.',
    },
    ...gridFields,
  }),
  explain(description) {
    const { unit, count = 1, timeZone = 'UTC', anchor } = description;
    const from = anchor ? `, counted from ${anchor}` : unit === 'week' ? ', from Monday' : '';
    return [
      `Groups events by their time into windows of ${counted(count, `calendar ${unit}`)} in ${timeZone}${from}.`,
      ...explainGrid(description),
    ];
  },
};
