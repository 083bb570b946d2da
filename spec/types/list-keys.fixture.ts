// Never run: inference.spec.ts compiles it. A list as a window's keyBy needs no annotation, and gives a tuple.
import type { Observable } from 'rxjs';
import {
  calendarWindow,
  countingWindow,
  countOf,
  multiTemporalWindow,
  selectNext,
  sessionWindow,
  temporalWindow,
  type Event,
  type EventWindow,
} from '../../src/index.js';

type Same<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;
declare function emits<Wanted>(): <Got>(
  stream: Observable<Got>,
  ...proof: Same<Wanted, Got> extends true ? [] : [got: Got]
) => void;

type Readings = Event<{ device: string; celsius: number }>[];
type Pair = [string, number];
declare const events: Observable<Readings[number]>;

emits<EventWindow<Readings, Pair>>()(
  events.pipe(temporalWindow({ windowLength: 3, keyBy: [(r) => r.device, (_, e) => e.stamp.endTime] })),
);
emits<EventWindow<Readings, Pair>>()(events.pipe(selectNext({ keyBy: [(r) => r.device, (r) => r.celsius] })));
emits<EventWindow<Readings, Pair>>()(
  events.pipe(sessionWindow({ gap: 3, keyBy: [(r) => r.device, (r) => r.celsius] })),
);
emits<EventWindow<Readings, [string]>>()(events.pipe(calendarWindow({ unit: 'day', keyBy: [(r) => r.device] })));
emits<EventWindow<number, Pair>>()(
  events.pipe(countingWindow({ size: 3, keyBy: [(r) => r.device, (r) => r.celsius], aggregate: countOf() })),
);
emits<EventWindow<[Readings], Pair>>()(
  multiTemporalWindow([events], { windowLength: 3, keyBy: [(r) => r.device, (r) => r.celsius] }),
);
