import { InjectionToken, type EnvironmentProviders, type Injector } from '@angular/core';
import { isObservable, map, of, type Observable } from 'rxjs';
import type { PolicyDescription } from '../config/description.js';
import { PolicyError, policyError } from '../errors/errors.js';
import { show } from '../errors/show.js';
import { checkOptions, type OptionSpec } from '../options/check.js';
import { isRecord, rule } from '../options/rules.js';
import { lookUp, readCatalogue, type Catalogue, type Entry } from './catalogue.js';
import { load } from './load.js';
import { makeEnvironmentProviders } from './peer.js';

type NamedPolicies = Readonly<Record<string, PolicyDescription>>;

export interface WindowingOptions {
  /**
   * Descriptions by name, or a function that loads them. It runs once, in the injection context, when a name is first
   * asked for. Each value of an Observable replaces the whole set.
   */
  readonly policies?: NamedPolicies | (() => NamedPolicies | PromiseLike<unknown> | Observable<unknown>);
}

const spec: OptionSpec<WindowingOptions> = {
  name: 'provideWindowing',
  rules: {
    policies: rule(
      'descriptions by name, or a function that returns a Promise or Observable of them',
      (value) => typeof value === 'function' || (isRecord(value) && !isObservable(value)),
    ),
  },
};

const POLICIES = /* @__PURE__ */ new InjectionToken<Catalogue | Observable<Catalogue>>('rxjs-windowing policies');

/**
 * Provides the policies that `injectPolicy` finds by name. Those given in place are checked at this call.
 *
 * @example
 * provideWindowing({ policies: () => inject(HttpClient).get('policies.json') })
 */
export function provideWindowing(options?: WindowingOptions): EnvironmentProviders {
  const { policies = {} } = checkOptions(spec, [options]);
  return makeEnvironmentProviders([
    typeof policies === 'function'
      ? { provide: POLICIES, useFactory: () => load(policies) }
      : { provide: POLICIES, useValue: checked(readCatalogue(policies)) },
  ]);
}

/** Each entry that a name has over time. Throws if it is certain that it will have none. */
export function entriesNamed(name: string, injector: Injector): Observable<Entry> {
  const policies = injector.get(POLICIES, null);
  if (!policies) {
    throw policyError(`injectPolicy: the name ${show(name)} needs provideWindowing({ policies }) in the providers.`);
  }
  if (isObservable(policies)) return policies.pipe(map((catalogue) => lookUp(catalogue, name)));
  const entry = lookUp(policies, name);
  if (entry.fault) throw entry.fault;
  return of(entry);
}

function checked(catalogue: Catalogue): Catalogue {
  const faults = [catalogue, ...catalogue.entries.values()].flatMap(({ fault }) => (fault as PolicyError) ?? []);
  if (!faults.length) return catalogue;
  throw new PolicyError(
    faults.map(({ message }) => message).join('\n'),
    faults.flatMap(({ issues }) => issues),
  );
}
