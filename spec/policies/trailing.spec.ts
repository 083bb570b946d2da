import fc from 'fast-check';
import { trailingWindow, type Event } from '../../src/index.js';
import { between, expectSame, forAll } from '../support/property.js';
import { factsOf, simulate, type Model, type WindowFacts } from '../support/references/event-time.js';
import {
  inTimeOrder,
  keyOf,
  play,
  scripts,
  summaries,
  SUMMARIES,
  timeOf,
  timings,
  type Item,
  type Summary,
} from '../support/scripts.js';

/** `trailingWindow`, keeping every event and filtering them all for each window. */
function trailingModel(span: number, isKeyed: boolean, summary: Summary): Model<WindowFacts> {
  let waiting: Event<Item>[] = [];
  const past: Event<Item>[] = [];
  const keyFor = ({ content }: Event<Item>): unknown => (isKeyed ? content.key : undefined);
  const nextWindow = (partial: boolean): WindowFacts => {
    const event = waiting.shift()!;
    const [start, end, key] = [timeOf(event) - span, timeOf(event), keyFor(event)];
    past.push(event);
    const content = summary.of(past.filter((each) => keyFor(each) === key && timeOf(each) > start));
    return { start, end, key, partial, revision: 0, content };
  };
  return {
    take(event, w) {
      if (timeOf(event) < w) return false;
      waiting = inTimeOrder([...waiting, event]);
      return true;
    },
    close(w, emit) {
      while (waiting[0] && timeOf(waiting[0]) <= w) emit(nextWindow(false));
    },
    flush(emit) {
      while (waiting.length) emit(nextWindow(true));
    },
    idleLimit: () => Math.max(...waiting.map(timeOf)),
  };
}

it('trailingWindow agrees with filtering all events, under every kind of watermark', () => {
  const cases = fc.record({
    steps: scripts({ length: 60 }),
    timing: timings,
    span: between(1, 60),
    isKeyed: fc.boolean(),
    summary: summaries,
  });
  forAll(
    cases,
    ({ steps, timing, span, isKeyed, summary }) => {
      const options = { span, keyBy: isKeyed ? keyOf : undefined, aggregate: SUMMARIES[summary].aggregate };
      const { outputs, drops } = play(steps, timing, (wired) => trailingWindow({ ...wired, ...options }));
      expectSame(
        { outputs: outputs.map((output) => ({ ...output, value: factsOf(output.value) })), drops },
        simulate(steps, timing, trailingModel(span, isKeyed, SUMMARIES[summary])),
      );
    },
    600,
  );
});
