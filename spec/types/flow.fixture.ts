// Never run: inference.spec.ts compiles it. The operators of flow need no annotation.
import { of, type Observable } from 'rxjs';
import {
  batchMap,
  batchWindow,
  dedupe,
  delayLine,
  pauseWhile,
  pipeline,
  rateLimit,
  sumOf,
  toEvent,
  type BatchMapOptions,
  type BatchWindowOptions,
  type DedupeOptions,
  type Event,
  type EventWindow,
  type PauseWhileOptions,
  type RateLimitOptions,
} from '../../src/index.js';

type Same<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;
declare function emits<Wanted>(): <Got>(
  stream: Observable<Got>,
  ...proof: Same<Wanted, Got> extends true ? [] : [got: Got]
) => void;

type Hit = { id: number; host: string; bytes: number };
declare const hits: Observable<Hit>;
declare const events: Observable<Event<Hit>>;
declare const offline: Observable<boolean>;
declare const hidden: Observable<{ type: string }>;
declare function post(batch: Hit[]): Promise<'stored'>;

emits<Hit>()(hits.pipe(rateLimit(10, '1s')));
emits<Hit>()(hits.pipe(rateLimit({ limit: 10, per: 1000, keyBy: (hit) => hit.host, onDrop: (hit) => hit.id })));
emits<Hit>()(hits.pipe(rateLimit({ limit: 1, per: 1, keyBy: [(hit) => hit.host, (hit) => hit.id], atError: 'wait' })));
emits<Hit>()(hits.pipe(pauseWhile(offline)));
emits<Hit>()(hits.pipe(pauseWhile({ paused: offline, overflow: 'dropOldest', onDrop: (hit) => hit.id })));
emits<Hit>()(hits.pipe(dedupe('5m')));
emits<Hit>()(hits.pipe(dedupe('5m', (hit) => hit.id)));
emits<Hit>()(hits.pipe(dedupe('5m', [(hit) => hit.host, (hit) => hit.id])));
emits<Hit>()(hits.pipe(dedupe({ within: '5m', keyBy: (hit) => hit.id })));
emits<Hit>()(hits.pipe(delayLine({ delay: '1s', keyBy: (hit) => hit.id, maxWait: '5s', flushOn: hidden })));

emits<'stored'>()(hits.pipe(batchMap(post)));
emits<number>()(hits.pipe(batchMap((batch) => of(batch[0]!.id))));
emits<number>()(hits.pipe(batchMap(async (batch) => batch[0]!.id, { size: 5, flushOn: hidden })));
emits<'stored'>()(hits.pipe(batchMap(post, { weightOf: (hit) => hit.bytes, maxWeight: 9, onDrop: (hit) => hit.id })));
emits<'stored'>()(hits.pipe(batchMap({ send: (batch) => post(batch), maxWait: '1s' })));

emits<EventWindow<Event<Hit>[], undefined>>()(events.pipe(batchWindow(50, '5s')));
emits<EventWindow<number, string>>()(
  events.pipe(
    batchWindow({
      weightOf: (hit) => hit.bytes,
      maxWeight: 9,
      closeBefore: (hit) => hit.id === 0,
      closeAfter: (_, event) => event.stamp.startTime > 0,
      flushOn: hidden,
      keyBy: (hit) => hit.host,
      aggregate: sumOf((hit) => hit.bytes),
    }),
  ),
);
emits<number>()(
  hits.pipe(
    pipeline(
      dedupe('1m', (hit) => hit.id),
      pauseWhile(offline),
      toEvent(),
      batchWindow(50),
      rateLimit(1, '1s'),
      batchMap(async (windows) => windows[0]!.content[0]!.content.id),
    ),
  ),
);

declare const pace: RateLimitOptions<Hit>;
declare const pause: PauseWhileOptions<Hit>;
declare const repeats: DedupeOptions<Hit>;
emits<Hit>()(hits.pipe(rateLimit(pace), pauseWhile(pause), dedupe(repeats)));
declare const sending: BatchMapOptions<Hit>;
emits<'stored'>()(hits.pipe(batchMap(post, sending)));
declare const batching: BatchWindowOptions<Hit>;
emits<EventWindow<Event<Hit>[], undefined>>()(events.pipe(batchWindow(batching)));

// @ts-expect-error A limit needs its span.
hits.pipe(rateLimit(10));
// @ts-expect-error A pause takes booleans.
hits.pipe(pauseWhile(hidden));
// @ts-expect-error It holds no value that could wait.
hits.pipe(dedupe({ within: 1, atComplete: 'wait' }));
// @ts-expect-error A batch window takes events.
hits.pipe(batchWindow(5));
// @ts-expect-error A weight is a number.
events.pipe(batchWindow({ weightOf: (hit) => hit.host, maxWeight: 1 }));
// @ts-expect-error A send must tell when it is done.
hits.pipe(batchMap(() => {}));
// @ts-expect-error That would put a second batch in flight.
hits.pipe(batchMap(post, { overflow: 'releaseOldest' }));
