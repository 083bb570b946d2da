// A storage may answer at once or with a Promise. These keep work synchronous for as long as it can be.
import { hasMethod } from '../errors/show.js';

export type SoonerOrLater<T> = T | Promise<T>;

export function andThen<T, R>(value: SoonerOrLater<T>, next: (value: T) => SoonerOrLater<R>): SoonerOrLater<R> {
  return hasMethod(value, 'then') ? Promise.resolve(value).then(next) : next(value as T);
}

/** `try` and `catch` for work that may throw or reject. */
export function orElse<T>(work: () => SoonerOrLater<T>, recover: (error: unknown) => T): SoonerOrLater<T> {
  try {
    const value = work();
    return hasMethod(value, 'then') ? Promise.resolve(value).catch(recover) : value;
  } catch (error) {
    return recover(error);
  }
}
