import { Injectable, signal } from '@angular/core';
import localforage from 'localforage';
import { catchError, defer, type OperatorFunction } from 'rxjs';
import { ItemInUseError, resumable, type StateStorage } from 'rxjs-windowing/resume';
import { choiceInAddress } from './address';

export interface Place {
  readonly name: string;
  /** A function, since a browser that blocks a storage throws when it is so much as named. */
  readonly storage?: () => StateStorage;
}

const database = localforage.createInstance({ name: 'playground', storeName: 'states' });

export const PLACES: readonly Place[] = [
  { name: 'Off' },
  { name: 'localStorage', storage: () => localStorage },
  { name: 'IndexedDB', storage: () => database },
];

/** Where the policy's state is kept, so that it goes on after a reload. */
@Injectable({ providedIn: 'root' })
export class Saving {
  readonly place = choiceInAddress('resume', PLACES);
  /** The last thing that went wrong with the storage. */
  readonly fault = signal<string | undefined>(undefined);

  /** The operator, with its state under `name` in the chosen place. */
  keep<T, R>(operator: OperatorFunction<T, R>, name: string): OperatorFunction<T, R> {
    return (source) =>
      defer(() => {
        this.fault.set(undefined);
        const storage = this.place().storage?.();
        if (!storage) return source.pipe(operator);
        return source.pipe(
          resumable(operator, {
            storage,
            name,
            onError: (error) => this.fault.set(`A save failed, and the stream goes on. ${error}`),
            onUnusable: (error) => this.fault.set(error.message),
          }),
          catchError((error) => {
            if (!(error instanceof ItemInUseError)) throw error;
            this.fault.set(`This tab runs without saving. ${error}`);
            return source.pipe(operator);
          }),
        );
      });
  }
}
