import { warn, type Named } from '../errors/label.js';
import { rule } from '../options/rules.js';

/** Names with dots between them, or one dot for the content itself. */
export const PATH = /^(\.|[^.]+(\.[^.]+)*)$/;

export const MAX_PATH_LENGTH = 1000;

export type Reader = (content: unknown) => unknown;

function isPath(value: unknown): boolean {
  return typeof value === 'string' && value.length <= MAX_PATH_LENGTH && PATH.test(value);
}

export const path = /* @__PURE__ */ rule<string>(
  'a dotted path such as "device.id", or "." for the content itself',
  isPath,
);

export const paths = /* @__PURE__ */ rule<string | readonly string[]>(
  'a dotted path such as "device.id", "." for the content itself, or a list of paths',
  (value) => (Array.isArray(value) ? value.length > 0 && Array.from(value).every(isPath) : isPath(value)),
);

/** `Object.hasOwn` only calls this, and a path is read for every event. */
const { hasOwnProperty } = Object.prototype;

function own(holder: unknown, name: string): unknown {
  return typeof holder === 'object' && holder !== null && hasOwnProperty.call(holder, name)
    ? (holder as Record<string, unknown>)[name]
    : undefined;
}

/** Reads a dotted path, through own properties only. A name that itself has dots, as a CSV header may, is found too. */
export function pathReader(dotted: string): Reader {
  if (dotted === '.') return (content) => content;
  const names = dotted.split('.');
  if (names.length === 1) return (content) => own(content, dotted);
  return (content) => {
    let value = content;
    for (const name of names) value = own(value, name);
    return value === undefined ? own(content, dotted) : value;
  };
}

/** A `pathReader` that warns the first time that the path is missing. `outcome` is what becomes of such an event. */
export function warningReader(dotted: string, owner: Named, outcome: string): Reader {
  const read = pathReader(dotted);
  let hasWarned = false;
  return (content) => {
    const value = read(content);
    if (value === undefined && !hasWarned) {
      hasWarned = true;
      warn(owner, `an event has no "${dotted}". Each such event ${outcome}.`);
    }
    return value;
  };
}
