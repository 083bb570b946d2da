import { recogniseAcrossBuilds } from './builds.js';
import { printable } from './show.js';

/** One fault in a set of options or in a policy file. */
export interface PolicyIssue {
  /** Where the fault is, such as `windowLength` or `[1].aggregate.avg.op`; empty for the whole. */
  readonly path: string;
  readonly message: string;
}

/** The options, or a policy file, are wrong. Thrown at the call, before anything runs. */
export class PolicyError extends Error {
  static {
    recogniseAcrossBuilds(this, 'PolicyError');
  }

  override readonly name = 'PolicyError';
  /** Every fault that was found. */
  declare readonly issues: readonly PolicyIssue[];

  constructor(message: string, issues: readonly PolicyIssue[]) {
    super(message);
    this.issues = issues;
  }
}

/** A value can't be used, or a callback threw on it. What the callback threw is the `cause`. */
export class InputError extends Error {
  static {
    recogniseAcrossBuilds(this, 'InputError');
  }

  override readonly name = 'InputError';
}

/** More was held, or would be emitted, than a limit allows. */
export class LimitExceededError extends Error {
  static {
    recogniseAcrossBuilds(this, 'LimitExceededError');
  }

  override readonly name = 'LimitExceededError';
}

/** Something was added to a buffer, channel or queue that no longer takes input. */
export class BufferStoppedError extends Error {
  static {
    recogniseAcrossBuilds(this, 'BufferStoppedError');
  }

  override readonly name = 'BufferStoppedError';
}

/** A `PolicyError` with one fault. Without a `path`, that is about the whole. */
export function policyError(fault: string, path = ''): PolicyError {
  const message = printable(fault);
  return new PolicyError(message, [{ path, message }]);
}
