// Compiled by types.spec.ts, and never run.
import { map, type Observable, type OperatorFunction } from 'rxjs';
import { injectPolicy } from '../../src/angular/index.js';
import {
  describePolicy,
  fromPolicy,
  policyFromJson,
  policyOf,
  type PolicyDescription,
  type StageDescription,
  type TemporalDescription,
} from '../../src/config/index.js';
import { applyPolicy, EventBuffer, temporalWindow, type Event, type EventWindow } from '../../src/index.js';
import importedList from '../samples/files/pipeline.json';
import imported from '../samples/files/temporal.json';

type Same<A, B> = (<V>() => V extends A ? 1 : 2) extends <V>() => V extends B ? 1 : 2 ? true : false;
declare function outputOf<A>(stream: Observable<A>): { is<B>(...proof: Same<A, B> extends true ? [] : [never]): void };

type Reading = Event<{ celsius: number }>;
declare const readings$: Observable<Reading>;
declare const numbers$: Observable<number>;
declare const descriptions$: Observable<unknown>;

outputOf(numbers$.pipe(fromPolicy({ type: 'delay', delay: '1s' }))).is<number>();
outputOf(numbers$.pipe(fromPolicy({ type: 'filter', where: { not: { field: '.', in: [1, 2] } } }))).is<number>();
outputOf(readings$.pipe(fromPolicy({ type: 'sort' }))).is<Reading>();
outputOf(readings$.pipe(fromPolicy({ type: 'counting', size: 2 }))).is<EventWindow<Reading[], unknown>>();
outputOf(readings$.pipe(fromPolicy({ type: 'session', gap: 5, aggregate: { op: 'count' } }))).is<
  EventWindow<number, unknown>
>();
outputOf(readings$.pipe(fromPolicy([{ type: 'sort' }, { type: 'selectNext' }]))).is<EventWindow<Reading[], unknown>>();
outputOf(readings$.pipe(fromPolicy(policyFromJson('')))).is<Event<unknown>>();
outputOf(readings$.pipe(fromPolicy(descriptions$))).is<Event<unknown>>();
outputOf(readings$.pipe(fromPolicy<Reading, EventWindow<number>>(descriptions$))).is<EventWindow<number>>();
describePolicy(temporalWindow('1s')) satisfies PolicyDescription;

// @ts-expect-error The check itself can fail.
outputOf(numbers$).is<unknown>();
// @ts-expect-error No such type.
fromPolicy({ type: 'tumbling' });
// @ts-expect-error A required field is missing.
fromPolicy({ type: 'counting' });
// @ts-expect-error A field of another type.
fromPolicy({ type: 'counting', size: 2, gap: '1s' });
// @ts-expect-error A sum needs a field.
fromPolicy({ type: 'selectNext', aggregate: { op: 'sum' } });
// @ts-expect-error A quantile needs its q.
fromPolicy({ type: 'selectNext', aggregate: { op: 'quantile', field: 'ms' } });
// @ts-expect-error A function is no data.
fromPolicy({ type: 'selectNext', keyBy: () => 1 });
// @ts-expect-error A window takes events.
numbers$.pipe(fromPolicy({ type: 'counting', size: 2 }));

// Aggregates that are written out.
type Windows<C> = EventWindow<C, unknown>;
const COUNTS = { type: 'temporal', windowLength: '1m', aggregate: { op: 'count' } } as const;
outputOf(
  readings$.pipe(
    fromPolicy({
      type: 'selectNext',
      aggregate: {
        op: { op: 'sum', field: 'a' },
        mean: { op: 'mean', field: 'a' },
        last: { op: 'last', field: 'a' },
        median: { op: 'quantile', field: 'a', q: 0.5 },
        tails: { op: 'quantile', field: 'a', q: [0.1, 0.9] },
        top: { op: 'top', field: 'a', n: 3 },
      },
    }),
  ),
).is<
  Windows<{
    op: number;
    mean: number | null;
    last: unknown;
    median: number | null;
    tails: number[] | null;
    top: { value: unknown; count: number }[];
  }>
>();
outputOf(
  readings$.pipe(
    fromPolicy([
      { type: 'filter', where: { all: [{ field: 'a', in: [1] }] } },
      COUNTS,
      { type: 'delay', delay: { field: 'a' } },
    ]),
  ),
).is<Windows<number>>();
outputOf(readings$.pipe(fromPolicy([COUNTS, { type: 'counting', size: 2, keyBy: ['a', 'b'] }]))).is<
  Windows<Windows<number>[]>
>();
outputOf(readings$.pipe(fromPolicy([{ type: 'sort' }, { type: 'delay' }]))).is<Reading>();
outputOf(
  readings$.pipe(
    fromPolicy([
      { type: 'dedupe', within: 5 },
      { type: 'batch', size: 2, aggregate: { op: 'count' } },
      { type: 'rateLimit', limit: 1, per: 5 },
    ]),
  ),
).is<Windows<number>>();
outputOf(readings$.pipe(injectPolicy(COUNTS))).is<Windows<number>>();
outputOf(readings$.pipe(injectPolicy([{ type: 'sort' }, { type: 'selectNext' }]))).is<Windows<Reading[]>>();
// @ts-expect-error A count is no text.
readings$.pipe(fromPolicy(COUNTS)) satisfies Observable<Windows<string>>;
// @ts-expect-error A window takes events.
numbers$.pipe(fromPolicy(COUNTS));
// @ts-expect-error A field of another type, beside an aggregate.
fromPolicy({ type: 'counting', size: 2, gap: '1s', aggregate: { op: 'count' } });
// @ts-expect-error A field of another op.
fromPolicy({ type: 'selectNext', aggregate: { n: { op: 'sum', field: 'a', q: 1 } } });
// @ts-expect-error A misspelt test, deep in a pipeline.
fromPolicy([COUNTS, { type: 'filter', where: { not: { field: 'a', gt: 1, ltt: 2 } } }]);
// @ts-expect-error No such type, in a pipeline.
fromPolicy([{ type: 'tumbling' }]);
// @ts-expect-error A misspelt field.
injectPolicy({ type: 'counting', size: 2, slid: 1 });

// Imported JSON files.
outputOf(readings$.pipe(fromPolicy(imported))).is<Event<unknown>>();
outputOf(readings$.pipe(fromPolicy(importedList))).is<Event<unknown>>();
outputOf(readings$.pipe(fromPolicy<Reading, Windows<number>>(imported))).is<Windows<number>>();
outputOf(readings$.pipe(injectPolicy(imported))).is<Event<unknown>>();
outputOf(readings$.pipe(injectPolicy<Reading, Windows<number>>(importedList))).is<Windows<number>>();
// @ts-expect-error Policies by name are no policy.
fromPolicy({ imported });
// @ts-expect-error Stating the types lets no misspelt field through.
fromPolicy<Reading, Windows<number>>({ type: 'counting', size: 2, slid: 1 });

// policyOf.
outputOf(numbers$.pipe(applyPolicy(() => policyOf([{ type: 'delay' }])))).is<number>();
outputOf(readings$.pipe(applyPolicy(() => policyOf({ type: 'counting', size: 2 })))).is<Windows<Reading[]>>();
outputOf(readings$.pipe(applyPolicy(() => policyOf([{ type: 'sort' }, COUNTS])))).is<Windows<number>>();
outputOf(readings$.pipe(applyPolicy(() => policyOf(imported)))).is<Event<unknown>>();
outputOf(readings$.pipe(applyPolicy(() => policyOf(JSON.parse(''))))).is<Event<unknown>>();
new EventBuffer({ policy: policyOf(COUNTS) }).takeWindow() satisfies Promise<Windows<number> | undefined>;
new EventBuffer<number>({ policy: policyOf({ type: 'counting', size: 2 }) });
new EventBuffer<number>({ policy: policyOf(policyFromJson('')) });
new EventBuffer<number, Windows<number>>({ policy: policyOf(importedList) });
// @ts-expect-error The buffer's windows hold events, and these hold a count.
new EventBuffer<number>({ policy: policyOf(COUNTS) });
// @ts-expect-error No such type.
policyOf({ type: 'tumbling' });

// What isn't written out, or states its types, is as it is stated.
declare const temporal: TemporalDescription;
declare const delay: { type: 'delay'; delay: number };
declare const stage: StageDescription;
declare const stages: StageDescription[];
type Any = ReturnType<typeof JSON.parse>;
outputOf(readings$.pipe(fromPolicy(temporal))).is<Windows<unknown>>();
outputOf(numbers$.pipe(fromPolicy<number>(delay))).is<number>();
outputOf(numbers$.pipe(fromPolicy(delay))).is<number>();
outputOf(numbers$.pipe(fromPolicy(JSON.parse('')))).is<number>();
outputOf(readings$.pipe(fromPolicy<Reading>(temporal))).is<Windows<unknown>>();
outputOf(readings$.pipe(fromPolicy(stage))).is<Event<unknown>>();
outputOf(readings$.pipe(fromPolicy(stages))).is<Event<unknown>>();
outputOf(readings$.pipe(fromPolicy<Reading>(COUNTS))).is<Windows<unknown>>();
outputOf(readings$.pipe(fromPolicy<Reading>([COUNTS]))).is<Event<unknown>>();
outputOf(readings$.pipe(fromPolicy<Reading, string>(COUNTS))).is<string>();
outputOf(readings$.pipe(fromPolicy<Reading, unknown>([COUNTS]))).is<unknown>();
outputOf(readings$.pipe(fromPolicy<Reading, Any>(COUNTS))).is<Any>();
outputOf(readings$.pipe(injectPolicy<Reading, Any>(COUNTS))).is<Any>();
outputOf(readings$.pipe(injectPolicy('clicks'))).is<Event<unknown>>();
outputOf(readings$.pipe(injectPolicy(JSON.parse('')))).is<Event<unknown>>();
outputOf(readings$.pipe((fromPolicy<Reading, string>)(descriptions$))).is<string>();
outputOf(numbers$.pipe(fromPolicy([{ type: 'delay' }]))).is<Event<unknown>>();
export const stated: OperatorFunction<Reading, Windows<string>> = fromPolicy([COUNTS]);
export const statedStream: Observable<string> = readings$.pipe(injectPolicy(COUNTS));
export const wrapped = <T, R, D extends PolicyDescription>(description: D): OperatorFunction<T, R> =>
  fromPolicy<T, R>(description);
export const contents = <T>(source: Observable<T>): Observable<unknown> =>
  source.pipe(
    fromPolicy([{ type: 'delay' }]),
    map((event) => event.content),
  );
