const LONGEST_QUOTE = 80;
const FUNCTION = '<function>';

/** Text with its control characters spelled out, so that it can't move a cursor or break a line of a log. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028\u2029]/gu,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Whether a value has a method, which is how Promises, schedulers, Observables and the like are known. */
export function hasMethod(value: unknown, name: string): boolean {
  return typeof (value as Record<string, unknown> | null | undefined)?.[name] === 'function';
}

/** A value as an error message quotes it. It is short, holds no source code, and never throws. */
export function show(value: unknown): string {
  try {
    return printable(spell(value).slice(0, LONGEST_QUOTE));
  } catch {
    return typeof value;
  }
}

/** The message of whatever was thrown. */
export function messageOf(error: unknown): string {
  const message = (error as Partial<Error> | null | undefined)?.message;
  return typeof message === 'string' ? message : show(error);
}

function spell(value: unknown): string {
  if (typeof value === 'function') return value.name ? `function ${value.name}` : 'a function';
  if (hasMethod(value, 'then')) return 'a Promise';
  if (hasMethod(value, 'subscribe')) return 'an Observable';
  // JSON spells NaN and an invalid Date as null, and refuses a bigint.
  const json = typeof value === 'bigint' ? `${value}n` : JSON.stringify(value, markFunction);
  return json && json !== 'null' ? json.replaceAll(`"${FUNCTION}"`, FUNCTION) : String(value);
}

/** JSON leaves functions out, so that `{ keyBy }` would show as `{}`. */
function markFunction(_name: string, part: unknown): unknown {
  return typeof part === 'function' ? FUNCTION : part;
}
