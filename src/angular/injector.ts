import { inject, Injector } from '@angular/core';
import { Observable } from 'rxjs';
import { hasMethod } from '../errors/show.js';
import { rule } from '../options/rules.js';
import { assertInInjectionContext, DestroyRef } from './peer.js';

export const injectorRule = /* @__PURE__ */ rule<Injector>('an Injector', (value) => hasMethod(value, 'get'));

/** The injector that was given, or else that of the injection context. Outside one, the error names `caller`. */
export function injectorFor(caller: (...args: never[]) => unknown, given: Injector | undefined): Injector {
  if (given) return given;
  assertInInjectionContext(caller);
  return inject(Injector);
}

/** Emits when the injector is destroyed, or at once if it has been: there, `takeUntilDestroyed` of Angular 20.0 fails. */
export function destructionOf(injector: Injector): Observable<void> {
  const destroyRef = injector.get(DestroyRef);
  return new Observable((subscriber) => {
    try {
      return destroyRef.onDestroy(() => subscriber.next());
    } catch {
      return subscriber.next();
    }
  });
}
