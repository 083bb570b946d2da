import { partialOf, restorePicked, savePicked, type Reducer } from '../../aggregates/reducer.js';
import { foldSubtree, ValueNode } from '../../collections/tree-fold.js';
import { Tree } from '../../collections/tree.js';
import type { AnyEvent } from '../../events/event.js';
import type { Bucket } from './bucket.js';
import { mergeLists } from './merge-lists.js';
import { pick } from './window.js';

/** What the aggregate picked from one event. */
interface Entry {
  readonly time: number;
  readonly picked: unknown;
}

/**
 * With an aggregate that isn't commutative: an entry for each event, since another may still come between them.
 * Most buckets are read once, in one pass. One that changes after a read goes into a tree, where each further event
 * costs logarithmic work.
 */
export class OrderedBucket implements Bucket {
  readonly #reducer: Reducer;
  #entries: Entry[] = [];
  /** The fold of the first `#folded` entries. */
  #fold: unknown;
  #folded = 0;
  /** It has the first `#planted` entries. */
  #tree: Tree<ValueNode<unknown>> | undefined;
  #planted = 0;

  constructor(reducer: Reducer) {
    this.#reducer = reducer;
  }

  weight(): number {
    return this.#entries.length;
  }

  add(event: AnyEvent, time: number): number {
    const reducer = this.#reducer;
    const picked = pick(reducer, event, time);
    return this.addRead(reducer.keep ? reducer.keep(picked) : picked, time);
  }

  addRead(picked: unknown, time: number): number {
    this.#entries.push({ time, picked });
    return 1;
  }

  peek(): unknown {
    return this.#foldInTree();
  }

  read(): unknown {
    if (this.#folded < this.#entries.length) {
      this.#fold = this.#folded === 0 ? this.#foldInOnePass() : this.#foldInTree();
      this.#folded = this.#entries.length;
    }
    return this.#fold;
  }

  absorb(later: this): void {
    this.#entries = mergeLists(this.#entries, later.#entries);
    this.#tree = undefined;
    this.#folded = this.#planted = 0;
  }

  save(): Entry[] {
    return this.#entries.map(({ time, picked }) => ({ time, picked: savePicked(this.#reducer, picked) }));
  }

  restore(entries: Entry[]): void {
    this.#entries = entries.map(({ time, picked }) => ({ time, picked: restorePicked(this.#reducer, picked) }));
  }

  #foldInOnePass(): unknown {
    const reducer = this.#reducer;
    // The sort is stable, which keeps ties in arrival order.
    this.#entries.sort((a, b) => a.time - b.time);
    this.#tree = undefined;
    this.#planted = 0;
    return this.#entries.reduce((partial, { picked }) => reducer.add(partial, picked), reducer.create());
  }

  #foldInTree(): unknown {
    const tree = (this.#tree ??= new Tree());
    for (; this.#planted < this.#entries.length; this.#planted++) {
      const { time, picked } = this.#entries[this.#planted]!;
      tree.insertAfter(tree.floor(time), new ValueNode(time, partialOf(this.#reducer, picked)));
    }
    return foldSubtree(tree.root!, this.#reducer);
  }
}
