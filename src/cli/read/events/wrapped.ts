// Advice for a value that is no event, but holds the events.
import { show } from '../../../errors/show.js';
import { isRecord } from '../../../options/rules.js';

const DEEPEST = 5;

/** Names the first list in a value that begins with an event, if there is one. */
export function recordsAdvice(value: unknown, isEvent: (item: unknown) => boolean): string | undefined {
  const path = listIn(value, isEvent, []);
  if (path === undefined) return undefined;
  return `If the events are the list at ${show(path)}, use --records ${/^[\w.]+$/.test(path) ? path : show(path)}`;
}

function listIn(value: unknown, isEvent: (item: unknown) => boolean, steps: readonly string[]): string | undefined {
  if (steps.length > DEEPEST || !(isRecord(value) || Array.isArray(value))) return undefined;
  if (Array.isArray(value) && value.slice(0, 10).some(isEvent)) return steps.join('.') || '.';
  for (const [name, part] of Object.entries(Array.isArray(value) ? value.slice(0, 1) : value)) {
    const path = listIn(part, isEvent, [...steps, name]);
    if (path !== undefined) return path;
  }
  return undefined;
}
