import { inject, NgZone } from '@angular/core';
import {
  catchError,
  defer,
  finalize,
  isObservable,
  map,
  of,
  race,
  ReplaySubject,
  take,
  throwIfEmpty,
  timer,
  type Observable,
  type ObservableInput,
} from 'rxjs';
import { policyError } from '../errors/errors.js';
import { hasMethod } from '../errors/show.js';
import { failed, readCatalogue, type Catalogue } from './catalogue.js';
import { DestroyRef, PendingTasks } from './peer.js';

/** How long the first load may keep the app unstable. Angular warns of an app that is not stable after 10 s. */
const PATIENCE = 5000;

/** Calls the loader, once, in the current injection context, and shares what it gives until that is destroyed. */
export function load(loader: () => unknown): Observable<Catalogue> {
  const catalogues = new ReplaySubject<Catalogue>(1);
  const destroyRef = inject(DestroyRef);
  const done = inject(PendingTasks).add();
  let last: Catalogue | undefined;

  // Outside the zone, or a loader that polls would keep the app unstable for ever.
  inject(NgZone).runOutsideAngular(() => {
    const loading = defer(() => streamOf(loader()))
      .pipe(
        map((value) => (last = readCatalogue(value, last))),
        throwIfEmpty(() => policyError('provideWindowing: the stream of policies ended before it gave any.')),
        catchError((error) => of(failed(error ?? policyError('provideWindowing: the load failed.'), last))),
      )
      .subscribe(catalogues);
    const waiting = race(catalogues, timer(PATIENCE)).pipe(take(1), finalize(done)).subscribe();
    destroyRef.onDestroy(() => {
      loading.unsubscribe();
      waiting.unsubscribe();
    });
  });
  return catalogues;
}

function streamOf(loaded: unknown): ObservableInput<unknown> {
  return isObservable(loaded) || hasMethod(loaded, 'then') ? (loaded as ObservableInput<unknown>) : of(loaded);
}
