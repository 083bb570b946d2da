import { map, type OperatorFunction } from 'rxjs';
import { policyError } from '../errors/errors.js';
import { labelledError } from '../errors/label.js';
import { isEvent, stampOf, type Event, type EventWindow } from '../events/event.js';
import { StatelessPolicy } from '../policies/stateless.js';
import { withPlan } from './plan.js';

const settings = { name: 'contents' };

/** What `contents()` gives for an input. */
export type Contents<E> = E extends readonly Event<infer T>[]
  ? T[]
  : E extends EventWindow<readonly Event<infer T>[], unknown>
    ? T[]
    : E extends Event<infer T>
      ? T
      : never;

/**
 * Unwraps: an event gives its content, and a window of events (or an array, as from `recent`) their contents.
 *
 * @example
 * of(1, 2, 3, 4).pipe(toEvent(), countingWindow(2), contents()) // [1, 2], [3, 4]
 */
export function contents<E extends Event<unknown> | readonly Event<unknown>[]>(): OperatorFunction<E, Contents<E>>;
export function contents(...args: unknown[]): OperatorFunction<unknown, unknown> {
  if (args.length) throw policyError('contents: it takes no argument. Write pipe(contents()).');
  const unwrapOrThrow = (input: unknown): unknown => {
    try {
      return unwrap(input);
    } catch (error) {
      throw labelledError(settings, error);
    }
  };
  return withPlan(map(unwrapOrThrow), { stages: [{ settings, createPolicy: () => new StatelessPolicy(unwrap) }] });
}

function unwrap(input: unknown): unknown {
  if (Array.isArray(input)) return input.map(contentOf);
  const content = contentOf(input);
  const isWindowOfEvents = 'revision' in (input as object) && Array.isArray(content) && content.every(isEvent);
  return isWindowOfEvents ? content.map(contentOf) : content;
}

function contentOf(event: unknown): unknown {
  stampOf(event);
  return (event as Event<unknown>).content;
}
