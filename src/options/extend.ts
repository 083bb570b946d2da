/**
 * A copy of settings, with more. Use it in place of a spread: V8 gives each copy that a spread makes and adds to a shape
 * of its own, so after a few subscriptions every read of a setting would be slow.
 */
export function extend<S extends object, More extends object>(settings: S, more: More): S & More {
  return Object.assign({}, settings, more);
}
