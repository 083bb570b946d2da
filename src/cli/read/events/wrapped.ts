// Advice for a value that is no event, but holds the events.
import { show } from '../../../errors/show.js';
import { isRecord } from '../../../options/rules.js';
import { ANY_INDEX } from '../records/json-wrapper.js';

const DEEPEST = 5;

/** Names the first list in a value that begins with an event, if there is one. */
export function recordsAdvice(value: unknown, isEvent: (item: unknown) => boolean): string | undefined {
  // A list of objects or of lists comes as one row only if it is itself an item of the file's list.
  const isItem = Array.isArray(value) && (isRecord(value[0]) || Array.isArray(value[0]));
  const path = listIn(value, isEvent, isItem ? [ANY_INDEX] : []);
  if (path === undefined) return undefined;
  return `If the events are the list at ${show(path)}, use --records ${/^\w[\w.]*$/.test(path) ? path : show(path)}`;
}

function listIn(value: unknown, isEvent: (item: unknown) => boolean, steps: readonly string[]): string | undefined {
  if (steps.length > DEEPEST || !(isRecord(value) || Array.isArray(value))) return undefined;
  if (Array.isArray(value) && value.slice(0, 10).some(isEvent)) return steps.join('.') || '.';
  if (Array.isArray(value)) return listIn(value[0], isEvent, [...steps, value.length > 1 ? ANY_INDEX : '0']);
  for (const [name, part] of Object.entries(value)) {
    const path = listIn(part, isEvent, [...steps, name]);
    if (path !== undefined) return path;
  }
  return undefined;
}
