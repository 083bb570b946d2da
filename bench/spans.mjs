import assert from 'node:assert/strict';
import { Subject, VirtualTimeScheduler } from 'rxjs';
import { maxOf, recent, trailingWindow } from 'rxjs-windowing';
import { events, race, scatter, START, table } from './measure.mjs';

const LENGTH = 200_000;
const max = maxOf((n) => n);
const SPANS = [100, 10_000];

/** Nanoseconds per event in `recent`, the best of five rounds. The clock is virtual, and `clockAt(i)` is its reading. */
function recentTime(input, options, clockAt) {
  const rounds = Array.from({ length: 5 }, () => {
    const scheduler = new VirtualTimeScheduler();
    const source = new Subject();
    let emitted = 0;
    source.pipe(recent({ ...options, scheduler })).subscribe(() => emitted++);
    const start = performance.now();
    for (let i = 0; i < input.length; i++) {
      scheduler.frame = START + clockAt(i);
      source.next(input[i]);
    }
    source.complete();
    assert.ok(emitted > 0);
    return ((performance.now() - start) * 1e6) / input.length;
  });
  return Math.min(...rounds);
}

export function spans() {
  const inOrder = events(LENGTH);
  const jittered = events(LENGTH, (i) => i - scatter(i, 80));
  const trailing = (input, options) =>
    race(...SPANS.map((span) => [input, trailingWindow({ span, aggregate: max, ...options })]));
  const latest = (input) => SPANS.map((span) => recentTime(input, { span, aggregate: max }, (i) => i));
  const rows = [
    ['`trailingWindow`, maximum', trailing(inOrder)],
    ['the same, up to 80 ms out of order', trailing(jittered, { maxOutOfOrder: 80 })],
    ['`recent`, maximum', latest(inOrder)],
    ['the same, up to 80 ms out of order', latest(jittered)],
  ].map(([name, [short, long]]) => [name, short, long, long / short]);
  table('Span', ['ns per event', '100 events in the span', '10,000', '10,000 ÷ 100'], rows);
}

export function bursts() {
  const rows = [
    ['the events', undefined],
    ['their maximum', max],
  ].map(([name, aggregate]) => {
    const [small, large] = [10_000, 100_000].map((length) =>
      recentTime(
        events(length, () => 0),
        { span: '1m', every: '1s', aggregate },
        () => 0,
      ),
    );
    return [name, small, large, large / small];
  });
  table('A burst into `recent` with `every`', ['ns per event', '10,000 events', '100,000', '100,000 ÷ 10,000'], rows);
}
