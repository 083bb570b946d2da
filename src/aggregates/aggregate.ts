import type { Event } from '../events/event.js';

/** A window callback: it receives an event's content, and the event. */
export type Selector<T, V, E = Event<T>> = (content: T, event: E) => V;

/**
 * Sums up the events of a window. Each event is lifted to a partial result `P`, partial results are combined,
 * and the last one gives the result `R`.
 *
 * Overlapping windows share partial results, so no method but `inPlace.add` may change one.
 */
export interface Aggregate<T, R, P = unknown, E = Event<T>> {
  /** The partial result of no events: combining with it changes nothing. */
  readonly empty: P;
  /** The partial result of one event. `position` is its place in the window's order: its time, or its arrival number. */
  readonly lift: (content: T, event: E, position: number) => P;
  /** Joins two neighbouring runs of events. It must be associative. */
  combine(older: P, newer: P): P;
  result(partial: P): R;
  /**
   * True if the order of combining doesn't matter. Time windows then keep partial results instead of events.
   * Events with equal times are still combined in the order that they came.
   */
  readonly commutative?: boolean;
  /** Takes in an event without the copy that `combine` has to make. */
  readonly inPlace?: {
    /** A new partial result of no events. */
    create(): P;
    /** Adds an event, as `lift` gave it, to a partial result from `create`, which it may change. Returns the sum. */
    add(partial: P, lifted: P): P;
  };
}
