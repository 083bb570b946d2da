// Compiled by types.spec.ts, and never run.
import type { Observable } from 'rxjs';
import { describePolicy, fromPolicy, policyFromJson, type PolicyDescription } from '../../src/config/index.js';
import { temporalWindow, type Event, type EventWindow } from '../../src/index.js';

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
  EventWindow<unknown, unknown>
>();
outputOf(readings$.pipe(fromPolicy([{ type: 'sort' }, { type: 'selectNext' }]))).is<Event<unknown>>();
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
