// Our policies as users get them from `countingPolicy` and the like, and any policy as the runner needs it.
import { acrossBuilds } from '../errors/builds.js';
import { hasMethod } from '../errors/show.js';
import { rule, type Rule } from '../options/rules.js';
import type { CorePolicy } from './core-policy.js';
import type { Policy, PolicyHost } from './policy.js';
import { UsersPolicy } from './users-policy.js';

export const policyRule: Rule<Policy<unknown, unknown>> = /* @__PURE__ */ rule(
  'a policy, with push and flush',
  (value) => hasMethod(value, 'push') && hasMethod(value, 'flush'),
);

const origins = /* @__PURE__ */ acrossBuilds(
  'origins',
  /* @__PURE__ */ new WeakMap<object, { readonly core: unknown; readonly create: () => unknown }>(),
);

/** One of our policies as a plain object, which a user can spread into a wrapper or drive by hand. */
export function publish<In, Out>(create: () => CorePolicy<In, Out>): Policy<In, Out> {
  const core = create();
  let hasStarted = false;
  const started = (host: PolicyHost<In, Out>): CorePolicy<In, Out> => {
    if (!hasStarted) core.start?.(host);
    hasStarted = true;
    return core;
  };
  const policy: Policy<In, Out> = {
    settings: core.settings,
    signals: core.signals,
    size: () => core.size(),
    push(input, host) {
      started(host).push(input, host);
      core.stepEnded?.(host);
    },
    signal: (value, host) => started(host).signal?.(value, host),
    deadline: (host) => (core.isTimed ? started(host).deadline!(host) : Infinity),
    wake(host) {
      started(host).wake?.(host);
      core.stepEnded?.(host);
    },
    flush: (host) => started(host).flush(host),
  };
  if (core.end) policy.end = (cause, host): boolean => started(host).end!(cause, host);
  origins.set(policy, { core, create });
  return policy;
}

/** A new policy like this one, which can't be used after its flush. `undefined` if it is a user's own. */
export function remake<In, Out>(policy: Policy<In, Out>): CorePolicy<In, Out> | undefined {
  return origins.get(policy)?.create() as CorePolicy<In, Out> | undefined;
}

/** A policy that a user hands over, ours or their own. */
export function adopt<In, Out>(policy: Policy<In, Out>): CorePolicy<In, Out> {
  return new UsersPolicy(policy, origins.get(policy)?.core as CorePolicy<In, Out> | undefined);
}
