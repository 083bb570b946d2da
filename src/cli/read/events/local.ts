import { doubtAboutZone, TimeZone } from '../../../time/zone.js';
import type { Reading } from '../options.js';

/** Gives the instant of a time that was written without a zone, and so far read as if it were UTC. */
export type FromLocal = (local: number, line: number) => number;

export function localReader({ timeZone, calendarZone, warn }: Reading): FromLocal {
  if (timeZone) {
    const zone = new TimeZone(timeZone);
    const doubt = doubtAboutZone(timeZone);
    if (doubt) warn('zone name', `--time-zone ${doubt}`);
    return (local) => zone.instantsOf(local)[0]!;
  }
  if (!calendarZone) return (local) => local;
  const message =
    `the times have no zone and are read as UTC, but the calendar is that of ${calendarZone}. ` +
    `If they are local, use --time-zone ${calendarZone}, and else --time-zone UTC.`;
  return (local, line) => {
    warn('time zone', message, line);
    return local;
  };
}
