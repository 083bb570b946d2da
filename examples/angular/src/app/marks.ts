import { isEvent, type EventWindow, type StampedEvent } from 'rxjs-windowing';
import { SENSORS, type Reading } from './sensors';

/** The timeline shows this many ms. */
export const SPAN = 20_000;
export const ROWS = 5;
/** A policy may emit thousands of windows a second. Only so many are drawn. */
const MOST_MARKS = 200;

export interface EventMark {
  readonly event: StampedEvent<Reading>;
  readonly isDropped: boolean;
}

export interface OutputMark {
  readonly id: number;
  readonly start: number;
  readonly end: number;
  readonly key: string | undefined;
  readonly result: string;
  readonly partial: boolean;
  readonly early: boolean;
  readonly isSession: boolean;
  readonly revision: number;
  readonly row: number;
}

/** A delay or a sort emits plain events, which lack what is particular to a window. */
export type Output = StampedEvent<unknown> & Partial<EventWindow<unknown, unknown>>;

export function withEvent(marks: readonly EventMark[], event: StampedEvent<Reading>): EventMark[] {
  return [...marks.slice(-MOST_MARKS), { event, isDropped: false }];
}

/** Adds an output, in place of the windows that it brings up to date, or else on a row where it fits. */
export function withOutput(marks: readonly OutputMark[], output: Output, isSession: boolean): OutputMark[] {
  const { stamp, content, partial = false, revision = 0, early = false } = output;
  const { startTime: start, endTime: end } = stamp;
  const key = output.key === undefined ? undefined : String(output.key);
  const overlaps = (mark: OutputMark) => mark.start < end && start < mark.end;
  const isReplaced = (mark: OutputMark) => {
    if (mark.key !== key) return false;
    // An open session grows, and may merge with another.
    if (mark.early && mark.isSession) return overlaps(mark);
    return (mark.early || revision > 0) && mark.start === start && mark.end === end;
  };

  const others = marks.slice(-MOST_MARKS).filter((mark) => !isReplaced(mark));
  const taken = new Set(others.filter(overlaps).map((mark) => mark.row));
  const id = (marks.at(-1)?.id ?? 0) + 1;
  const rows = [
    marks.findLast(isReplaced)?.row ?? -1,
    SENSORS.findIndex((sensor) => sensor === key),
    ...Array(ROWS).keys(),
  ];
  const row = rows.find((row) => row >= 0 && !taken.has(row)) ?? id % ROWS;
  return [...others, { id, start, end, key, result: resultOf(content), partial, early, isSession, revision, row }];
}

function resultOf(content: unknown): string {
  if (Array.isArray(content) && content.every(isEvent))
    return `${content.length} event${content.length === 1 ? '' : 's'}`;
  if (typeof content === 'number') return String(+content.toFixed(1));
  if (typeof content !== 'object' || !content) return String(content);
  return Object.entries(content)
    .map(([name, value]) => `${name} ${resultOf(value)}`)
    .join(', ');
}
