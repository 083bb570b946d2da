// How often each value occurs, and where it first did: what `distinctCountOf` and `topOf` both keep.
import type { CreateTable, KeyTable } from '../collections/key-table.js';
import type { AnyEvent } from '../events/event.js';
import type { Reducer } from './reducer.js';
import { isPiece, join, piecesOf, type Rope } from './rope.js';
import type { Selection } from './selection.js';

/** When two values are the same one. */
export interface Likeness {
  readonly createTable: CreateTable;
  /** A value that later changes to the given one don't reach, where those would make it another. */
  detach(value: unknown): unknown;
}

const AS_IN_A_SET: Likeness = { createTable: () => new Map(), detach: (value) => value };

/**
 * Two tallies of up to so many values are merged, so that a result needn't go through a piece for each event. Larger
 * ones are only joined: a sliding window keeps a fold for each event, and each would be a copy.
 */
const FEW_VALUES = 16;

interface Sighting {
  readonly value: unknown;
  readonly position: number;
}

export interface Entry {
  readonly value: unknown;
  count: number;
  /** Where it first appears in the window's order. */
  position: number;
  /** Orders the first appearances at one position by their arrival. */
  turn: number;
}

export interface Tally {
  weight: number;
  /** Above the turn of each entry. */
  turns: number;
  readonly entries: KeyTable<Entry>;
}

/** A number that JSON lacks is saved as text. */
type SavedSighting = { readonly position: number } & ({ readonly value: unknown } | { readonly number: string });
type SavedEntry = SavedSighting & { readonly count: number };

export function byFirstAppearance(one: Entry, other: Entry): number {
  return one.position - other.position || one.turn - other.turn;
}

export abstract class TallyReducer<R> implements Reducer<Sighting | null, Rope<Tally>, R> {
  abstract readonly shape: string;
  readonly commutative = true;
  protected readonly likeness: Likeness;
  readonly #selection: Selection;

  constructor(selection: Selection, likeness = AS_IN_A_SET) {
    this.#selection = selection;
    this.likeness = likeness;
  }

  abstract result(rope: Rope<Tally>): R;

  pick(content: unknown, event: AnyEvent, position: number): Sighting | null {
    const value = this.#selection.valueIn(content, event);
    return value === null || value === undefined ? null : { value: this.likeness.detach(value), position };
  }

  create(): Tally {
    return { weight: 0, turns: 0, entries: this.likeness.createTable() };
  }

  add(tally: Tally, sighting: Sighting | null): Tally {
    if (sighting) take(tally, sighting, 1, tally.turns++);
    return tally;
  }

  combine(older: Rope<Tally>, newer: Rope<Tally>): Rope<Tally> {
    return isSmall(older) && isSmall(newer) ? this.#merge([older, newer]) : join(older, newer);
  }

  weigh(rope: Rope<Tally>): number {
    return rope.weight;
  }

  /** In order of first appearance. */
  save(rope: Rope<Tally>): SavedEntry[] {
    return [...this.entriesOf(rope).values()]
      .sort(byFirstAppearance)
      .map((entry) => ({ ...saveSighting(entry), count: entry.count }));
  }

  restore(entries: SavedEntry[]): Tally {
    const tally = this.create();
    for (const entry of entries) take(tally, restoreSighting(entry), entry.count, tally.turns++);
    return tally;
  }

  savePicked(sighting: Sighting | null): SavedSighting | null {
    return sighting && saveSighting(sighting);
  }

  restorePicked(saved: SavedSighting | null): Sighting | null {
    return saved && restoreSighting(saved);
  }

  /** One for each value. They may be the rope's own, and so are only to be read. */
  protected entriesOf(rope: Rope<Tally>): KeyTable<Entry> {
    const pieces = piecesOf(rope);
    return pieces.length === 1 ? pieces[0]!.entries : this.#merge(pieces).entries;
  }

  /** A new tally of several, which are given oldest first. */
  #merge(pieces: readonly Tally[]): Tally {
    const whole = this.create();
    for (const { entries, turns } of pieces) {
      for (const entry of entries.values()) take(whole, entry, entry.count, whole.turns + entry.turn);
      whole.turns += turns;
    }
    return whole;
  }
}

function isSmall(rope: Rope<Tally>): rope is Tally {
  return rope.weight <= FEW_VALUES && isPiece(rope);
}

/** Takes in `count` occurrences of a value, which arrived after any that the tally has of it. */
function take(tally: Tally, { value, position }: Sighting, count: number, turn: number): void {
  const entry = tally.entries.get(value);
  if (!entry) {
    tally.entries.set(value, { value, count, position, turn });
    tally.weight++;
    return;
  }
  entry.count += count;
  if (position < entry.position) {
    entry.position = position;
    entry.turn = turn;
  }
}

function saveSighting({ value, position }: Sighting): SavedSighting {
  const isBeyondJson = typeof value === 'number' && !Number.isFinite(value);
  return isBeyondJson ? { number: String(value), position } : { value, position };
}

function restoreSighting(saved: SavedSighting): Sighting {
  return { value: 'number' in saved ? Number(saved.number) : saved.value, position: saved.position };
}
