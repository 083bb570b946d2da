// The choices that a reload must keep are in the page's address, which works with a full storage too.
import { effect, signal, type WritableSignal } from '@angular/core';

/** A choice that is kept under `parameter`. The first is the default. Call it in an injection context. */
export function choiceInAddress<T extends { readonly name: string }>(
  parameter: string,
  choices: readonly T[],
): WritableSignal<T> {
  const named = new URL(location.href).searchParams.get(parameter);
  const choice = signal(choices.find(({ name }) => name === named) ?? choices[0]);
  effect(() => {
    const address = new URL(location.href);
    if (choice() === choices[0]) address.searchParams.delete(parameter);
    else address.searchParams.set(parameter, choice().name);
    history.replaceState(null, '', address);
  });
  return choice;
}
