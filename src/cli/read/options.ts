import type { Warn } from '../faults.js';
import type { Needs } from '../policy/needs.js';

export type TimeUnit = 'ms' | 's' | 'us' | 'ns' | 'excel';
export type DateOrder = 'dmy' | 'mdy' | 'ymd';

/** What the command line says about a recording. */
export interface ReadOptions {
  readonly time?: string;
  readonly timeUnit?: TimeUnit;
  readonly timeZone?: string;
  readonly arrival?: string;
  readonly dateOrder?: DateOrder;
  readonly decimal?: 'point' | 'comma';
  readonly delimiter?: string;
  readonly encoding?: string;
  /** The path of the list of events in JSON. */
  readonly records?: string;
  /** The names for CSV that has no header. */
  readonly columns?: readonly string[];
  /** More marks for no value. */
  readonly noValue?: readonly string[];
}

/** All that the readers go by. */
export interface Reading extends ReadOptions, Needs {
  readonly warn: Warn;
}

/** One entry of a recording, and the line on which it begins. */
export interface Row<T = unknown> {
  readonly line: number;
  readonly value: T;
}
