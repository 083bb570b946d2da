import { recogniseAcrossBuilds } from '../errors/builds.js';

/** Another subscription, tab or process uses the item. Its state is unharmed. */
export class ItemInUseError extends Error {
  static {
    recogniseAcrossBuilds(this, 'ItemInUseError');
  }

  override readonly name = 'ItemInUseError';
}

/** `user` completes the sentence "The item is in use by …". */
export function itemInUse(item: string, user: string): ItemInUseError {
  return new ItemInUseError(
    `resumable: the item ${JSON.stringify(item)} is in use by ${user}. End that first, or give each its own name.`,
  );
}

/** Why a saved state can't be resumed from. The message is the rest of a sentence that begins with where it is kept. */
export class UnusableState extends Error {
  /** There if the state is sound, and the fault is in the operator: the option that differs, or `''` for the whole. */
  readonly option: string | undefined;

  constructor(why: string, option?: string) {
    super(why);
    this.option = option;
  }
}
