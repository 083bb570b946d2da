/**
 * A copy of settings, with more. Use it for those that are read at each input. V8 gives every `{ ...settings, more }` a
 * new shape, so after a few subscriptions each of those reads would be slow.
 */
export function extend<S extends object, More extends object>(settings: S, more: More): S & More {
  return Object.assign({}, settings, more);
}
