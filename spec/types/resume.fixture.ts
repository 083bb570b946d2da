// Never run: inference.spec.ts compiles it. Every callback here is written without an annotation.
import { map, type Observable } from 'rxjs';
import { fromPolicy } from '../../src/config/index.js';
import {
  batchMap,
  countOf,
  delayLine,
  meanOf,
  pipeline,
  temporalWindow,
  toEvent,
  type Event,
  type EventWindow,
} from '../../src/index.js';
import { resumable, savedPosition, type StateStorage } from '../../src/resume/index.js';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function isExactly<Expected>(): <Actual>(
  value: Actual,
  ...fault: Same<Actual, Expected> extends true ? [] : [never]
) => void;

interface Reading {
  readonly offset: number;
  readonly room: string;
}
declare const readings$: Observable<Reading>;
declare const events$: Observable<Event<Reading>>;
declare function post(readings: Reading[]): Promise<string>;

declare const webStorage: {
  getItem(key: string): string | null;
  setItem(key: string, value: string): void;
  removeItem(key: string): void;
};
declare const localForage: {
  getItem<T>(key: string, callback?: (error: unknown, value: T | null) => void): Promise<T | null>;
  setItem<T>(key: string, value: T): Promise<T>;
  removeItem(key: string): Promise<void>;
};
export const storages: StateStorage[] = [webStorage, localForage];
const item = { storage: webStorage, name: 'n' };

isExactly<Observable<string>>()(readings$.pipe(resumable(batchMap(post, { size: 50, maxWait: '5s' }), item)));
isExactly<Observable<Reading>>()(readings$.pipe(resumable(delayLine('1s'), { ...item, positionOf: (r) => r.offset })));
isExactly<Observable<number>>()(
  readings$.pipe(
    resumable(
      batchMap(async (rows) => rows[0]!.offset),
      item,
    ),
  ),
);
isExactly<Observable<EventWindow<number | null, string>>>()(
  events$.pipe(
    resumable(temporalWindow({ windowLength: '1m', keyBy: (r) => r.room, aggregate: meanOf((r) => r.offset) }), {
      ...item,
      positionOf: (event) => event.content.offset,
      onUnusable: (error, text) => error.message + text.length,
    }),
  ),
);
isExactly<Observable<number>>()(
  readings$.pipe(
    resumable(pipeline(toEvent(), temporalWindow({ windowLength: 5, aggregate: countOf() })), {
      ...item,
      positionOf: (r) => r.offset,
    }),
    map((window) => window.content),
  ),
);
isExactly<Observable<number>>()(
  events$.pipe(
    resumable(fromPolicy({ type: 'counting', size: 2, aggregate: { op: 'count' } }), item),
    map((window) => window.content),
  ),
);
isExactly<Promise<number | undefined>>()(savedPosition(localForage, 'n'));

// @ts-expect-error A position is a number.
readings$.pipe(resumable(delayLine(1), { ...item, positionOf: (r) => r.room }));
// @ts-expect-error It needs a name.
resumable(delayLine(1), { storage: webStorage });
// @ts-expect-error A Map is no storage.
resumable(delayLine(1), { storage: new Map(), name: 'n' });
