import type { AnyEvent, Event } from '../events/event.js';
import type { Aggregate } from './aggregate.js';
import { aggregateOf, type Reducer } from './reducer.js';
import { restoreNumberOrNull, saveNumber, saveNumberOrNull, type SavedNumber } from './saved-number.js';
import { Selection, type NumberSelector } from './selection.js';

interface Moments {
  count: number;
  mean: number;
  /** The sum of the squares about the mean, so that a large mean costs no digits. */
  squares: number;
}

type SavedMoments = Readonly<Record<keyof Moments, SavedNumber>>;

/** Takes `count` more values into `moments`, by the pairwise update of Chan, Golub and LeVeque. */
function absorb(moments: Moments, count: number, mean: number, squares: number): Moments {
  const gap = mean - moments.mean;
  const shift = moments.count === 0 ? gap : (gap * count) / (moments.count + count);
  moments.squares += squares + (moments.count === 0 ? 0 : gap * shift * moments.count);
  moments.mean += shift;
  moments.count += count;
  return moments;
}

export class StandardDeviation implements Reducer<number | null, Moments, number | null> {
  readonly shape = 'stddev';
  readonly commutative = true;
  readonly savePicked = saveNumberOrNull;
  readonly restorePicked = restoreNumberOrNull;
  readonly #selection: Selection;

  constructor(selection: Selection) {
    this.#selection = selection;
  }

  pick(content: unknown, event: AnyEvent): number | null {
    return this.#selection.numberIn(content, event);
  }

  create(): Moments {
    return { count: 0, mean: 0, squares: 0 };
  }

  add(moments: Moments, value: number | null): Moments {
    return value === null ? moments : absorb(moments, 1, value, 0);
  }

  combine(older: Moments, { count, mean, squares }: Moments): Moments {
    return count === 0 ? older : absorb({ ...older }, count, mean, squares);
  }

  result({ count, squares }: Moments): number | null {
    return count > 1 ? Math.sqrt(squares / (count - 1)) : null;
  }

  save({ count, mean, squares }: Moments): SavedMoments {
    return { count, mean: saveNumber(mean), squares: saveNumber(squares) };
  }

  restore({ count, mean, squares }: SavedMoments): Moments {
    return { count: Number(count), mean: Number(mean), squares: Number(squares) };
  }
}

/** The sample standard deviation of the selected numbers; `null` over fewer than two. */
export function stddevOf<T, E = Event<T>>(selector: NumberSelector<T, E>): Aggregate<T, number | null, unknown, E> {
  return aggregateOf(new StandardDeviation(new Selection('stddevOf', selector)));
}
