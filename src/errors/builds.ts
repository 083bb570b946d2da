// An app may load both our ESM and our CommonJS build. What one of them makes, the other must still know.

/** The one value of a name for all builds. The first to ask gives it. */
export function acrossBuilds<T extends object>(name: string, value: T): T {
  return ((globalThis as Record<symbol, T | undefined>)[Symbol.for(`rxjs-windowing.${name}`)] ??= value);
}

/** Makes `instanceof` true of the errors of the same class in another build too. */
export function recogniseAcrossBuilds(errorClass: abstract new (...args: never[]) => Error, name: string): void {
  const mark = Symbol.for(`rxjs-windowing.${name}`);
  Object.defineProperty(errorClass.prototype, mark, { value: true });
  Object.defineProperty(errorClass, Symbol.hasInstance, {
    value(this: typeof errorClass, value: unknown): boolean {
      // A user's subclass inherits this, and has only its own instances.
      return this === errorClass ? mark in Object(value) : Function.prototype[Symbol.hasInstance].call(this, value);
    },
  });
}
