import {
  filter,
  isObservable,
  map,
  Observable,
  of,
  startWith,
  timer,
  type OperatorFunction,
  type SchedulerLike,
} from 'rxjs';
import {
  applyPolicy,
  batchMap,
  batchWindow,
  calendarWindow,
  countingPolicy,
  countingWindow,
  dedupe,
  delayLine,
  multiTemporalWindow,
  pauseWhile,
  rateLimit,
  recent,
  selectNext,
  sessionWindow,
  sortByTime,
  temporalWindow,
  trailingWindow,
  type Event,
} from '../../src/index.js';
import { contentsOf, event } from './events.js';

export const HOUR = 3_600_000;

export type Options = Record<string, unknown>;
export type Operator = OperatorFunction<Event<number>, unknown>;

/** An operator, and what the rules that all of them share need to know of it. */
export interface Sample {
  readonly name: string;
  /** The operator, taking any arguments at all. */
  call(...args: unknown[]): Operator;
  /** The same settings by position and by name. */
  readonly forms?: [positional: unknown[], named: Options];
  /** Options under which an event that is stamped 0 and arrives at 0 brings an output when `wait` has passed. */
  timed?(wait: number): Options;
  /** The option that may be neither zero, negative nor NaN. */
  readonly size?: string;
  /** The callback that it calls for each event. */
  readonly callback?: string;
  /** How it takes the options of event time. */
  readonly hasWatermark?: boolean;
  /** It shows each event as it arrives, so nothing is left to flush. */
  readonly isImmediate?: boolean;
  /** Its input needn't be events, and its callback gets the whole value. */
  readonly takesAnyValue?: boolean;
  /** It has `overflow` and `'wait'`, and what it holds goes to `onDrop` if it fails. */
  readonly holdsValues?: boolean;
  /** What it holds goes on waiting after the source's end. */
  readonly outlastsSource?: boolean;
  readonly hasNoTimer?: boolean;
  /** Options under which an output comes from within the source's own `next`. */
  readonly eager?: Options;
}

const loosely =
  (operator: (...args: never[]) => unknown) =>
  (...args: unknown[]): Operator =>
    operator(...(args as never[])) as Operator;

function overOneInput(...args: unknown[]): Operator {
  const create = (source: unknown): unknown => loosely(multiTemporalWindow)([source], ...args);
  // Its options are checked when it gets its sources, which is at `pipe`.
  return (source) => create(source) as Observable<unknown>;
}

const LIMIT = 300;

/** A `rateLimit` whose limit is used up, for the key `'key'`, when it is subscribed to. So it holds what comes. */
function spentRateLimit(...args: unknown[]): Operator {
  const filler = event(-1, 0);
  const [options] = args as [Options];
  const { keyBy } = options;
  const orFillersKey = (select) => (value) => (value === filler ? 'key' : select(value));
  const operator = keyBy
    ? loosely(rateLimit)({ ...options, keyBy: Array.isArray(keyBy) ? keyBy.map(orFillersKey) : orFillersKey(keyBy) })
    : loosely(rateLimit)(...args);
  return (source) =>
    new Observable<Event<number>>((subscriber) => {
      for (let i = 0; i < LIMIT; i++) subscriber.next(filler);
      return source.subscribe(subscriber);
    }).pipe(
      operator,
      filter((value) => value !== filler),
    );
}

function pausedForAnHour(scheduler?: unknown): Observable<boolean> {
  return timer(HOUR, scheduler as SchedulerLike).pipe(
    map(() => false),
    startWith(true),
  );
}

const send = (values: unknown[]): Observable<unknown> => of(values);

const holding = { takesAnyValue: true, holdsValues: true };
const delaying = { ...holding, outlastsSource: true, eager: { capacity: 1, overflow: 'releaseOldest' } };
const windowing = { callback: 'keyBy', hasWatermark: true };

export const SAMPLES: Sample[] = [
  {
    name: 'delayLine',
    call: loosely(delayLine),
    forms: [['2h'], { delay: 2 * HOUR }],
    timed: (delay) => ({ delay }),
    callback: 'keyBy',
    ...delaying,
  },
  {
    name: 'rateLimit',
    call: spentRateLimit,
    forms: [[LIMIT, '2h'], { limit: LIMIT, per: 2 * HOUR }],
    timed: (per) => ({ limit: LIMIT, per }),
    size: 'per',
    callback: 'keyBy',
    ...delaying,
  },
  {
    name: 'pauseWhile',
    call: (given) =>
      loosely(pauseWhile)(
        isObservable(given)
          ? given
          : { paused: pausedForAnHour((given as Options)['scheduler']), ...(given as Options) },
      ),
    forms: [[pausedForAnHour()], { paused: pausedForAnHour() }],
    hasNoTimer: true,
    ...delaying,
  },
  {
    name: 'dedupe',
    call: (...args) => loosely(dedupe)(...(typeof args[0] === 'object' ? [{ within: HOUR, ...args[0] }] : args)),
    forms: [['2h', () => 'same'], { within: 2 * HOUR, keyBy: () => 'same' }],
    size: 'within',
    callback: 'keyBy',
    isImmediate: true,
    takesAnyValue: true,
    hasNoTimer: true,
  },
  {
    name: 'batchMap',
    call: loosely(batchMap),
    forms: [[send, { size: 3, maxWait: '3h' }], { send, size: 3, maxWait: 3 * HOUR }],
    timed: (maxWait) => ({ send, size: 100, maxWait }),
    size: 'size',
    eager: { size: 1 },
    ...holding,
  },
  {
    name: 'batchWindow',
    call: loosely(batchWindow),
    forms: [[3, '3h'], { size: 3, maxWait: 3 * HOUR }],
    timed: (maxWait) => ({ size: 100, maxWait }),
    size: 'size',
    callback: 'keyBy',
  },
  {
    name: 'countingWindow',
    call: loosely(countingWindow),
    forms: [[3, 2], { size: 3, slide: 2 }],
    timed: (maxWait) => ({ size: 100, maxWait }),
    size: 'size',
    callback: 'keyBy',
  },
  { name: 'selectNext', call: loosely(selectNext), callback: 'keyBy', isImmediate: true, hasNoTimer: true },
  {
    name: 'temporalWindow',
    call: loosely(temporalWindow),
    forms: [['3h', '2h'], { windowLength: 3 * HOUR, windowShift: 2 * HOUR }],
    timed: (windowLength) => ({ windowLength, watermark: 'clock' }),
    size: 'windowLength',
    ...windowing,
  },
  {
    name: 'multiTemporalWindow',
    call: overOneInput,
    forms: [['3h', '2h'], { windowLength: 3 * HOUR, windowShift: 2 * HOUR }],
    timed: (windowLength) => ({ windowLength, idleTimeout: windowLength }),
    size: 'windowLength',
    ...windowing,
  },
  {
    name: 'sessionWindow',
    call: loosely(sessionWindow),
    forms: [['2h'], { gap: 2 * HOUR }],
    timed: (gap) => ({ gap, idleTimeout: gap }),
    size: 'gap',
    ...windowing,
  },
  {
    name: 'calendarWindow',
    call: loosely(calendarWindow),
    forms: [['day', 'Asia/Tokyo'], { unit: 'day', timeZone: 'Asia/Tokyo' }],
    timed: (wait) => ({ unit: 'hour', count: wait / HOUR, watermark: 'clock' }),
    size: 'count',
    ...windowing,
  },
  {
    name: 'trailingWindow',
    call: loosely(trailingWindow),
    forms: [['2h'], { span: 2 * HOUR }],
    timed: (maxOutOfOrder) => ({ span: 1, maxOutOfOrder, watermark: 'clock' }),
    size: 'span',
    ...windowing,
  },
  {
    name: 'sortByTime',
    call: loosely(sortByTime),
    forms: [['2h'], { maxOutOfOrder: 2 * HOUR }],
    timed: (maxOutOfOrder) => ({ maxOutOfOrder, watermark: 'clock' }),
    hasWatermark: true,
  },
  {
    name: 'recent',
    call: loosely(recent),
    forms: [['2h'], { span: 2 * HOUR }],
    timed: (span) => ({ span }),
    size: 'span',
    isImmediate: true,
  },
  {
    name: 'applyPolicy',
    call: (options) => loosely(applyPolicy)(() => countingPolicy({ size: 100, maxWait: HOUR }), options),
  },
];

/** The contents of all events in some outputs, however they are wrapped. */
export function carried(outputs: unknown): number[] {
  if (Array.isArray(outputs)) return outputs.flatMap(carried);
  const [content] = contentsOf([outputs as Event<unknown>]);
  return Array.isArray(content) ? carried(content) : [content as number];
}
