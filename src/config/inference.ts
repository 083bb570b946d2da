// What TypeScript can tell from a description that is written out in the source.
import type { Event, EventWindow } from '../events/event.js';
import type { AggregateDescription } from '../policies/window/fields.js';
import type { StageDescription, WindowDescription } from './description.js';

/** A stage whose outputs are its inputs. */
export type PassingDescription = Exclude<StageDescription, WindowDescription>;

/** A pipeline whose stages can be told apart. */
export type StageTuple = readonly [StageDescription, ...StageDescription[]];

/**
 * `D`, if it is a `Shape` with no field beyond that. TypeScript looks for such fields in no argument whose type it
 * infers. This is no constraint on `D`, so that a call that states its input and output passes on to a later overload.
 */
export type Literal<D, Shape> = Typed<D> & ([D] extends [Shape] ? Exact<D, Shape> : never);

/** `D`, unless it is `any`, from which nothing can be told. */
type Typed<D> = D & (0 extends 1 & D ? never : unknown);

type Exact<V, Shape> = V extends readonly unknown[]
  ? { readonly [Index in keyof V]: Exact<V[Index], Extract<Shape, readonly unknown[]>[number]> }
  : V extends object
    ? ExactFields<V, Shape>
    : V;

type ExactFields<V, Shape> = Shape extends unknown
  ? V extends Shape
    ? { readonly [Name in keyof V]: Name extends keyof Shape ? Exact<V[Name], Shape[Name]> : never }
    : never
  : never;

/** A description as an imported JSON file has it: TypeScript widens each text in one to `string`. */
export type ImportedDescription = ImportedStage | readonly ImportedStage[];

interface ImportedStage {
  readonly type: string;
  /** No stage has this. Without an optional field, TypeScript would prefer this type to a description's own. */
  readonly stages?: never;
}

/** `D`, if its types are widened. One that is written out is held to the types of descriptions instead. */
export type Imported<D> = Typed<D> & (string extends TypesOf<D> ? unknown : never);

type TypesOf<D> = D extends readonly (infer Stage)[] ? TypesOf<Stage> : D extends { type: infer Type } ? Type : never;

/** What a description makes of inputs `T`. */
export type OutputOf<T, D> = D extends readonly [infer First, ...infer Rest]
  ? OutputOf<OutputOf<T, First>, Rest>
  : D extends readonly []
    ? T
    : D extends readonly unknown[]
      ? Event<unknown>
      : D extends WindowDescription
        ? EventWindow<ContentOf<T, D>, unknown>
        : T;

/** `OutputOf`, for a function whose output is an event unless the caller states another. */
export type EventOutputOf<T, D> = [OutputOf<T, D>] extends [Event<unknown>] ? OutputOf<T, D> : Event<unknown>;

/** The content of the windows that `D` makes of events `T`. */
export type ContentOf<T, D> = D extends unknown
  ? 'aggregate' extends keyof D
    ? ResultsOf<T, D['aggregate']>
    : T[]
  : never;

type ResultsOf<T, Aggregate> = Aggregate extends undefined
  ? T[]
  : Aggregate extends AggregateDescription
    ? ResultOf<Aggregate>
    : { -readonly [Name in keyof Aggregate]: ResultOf<Aggregate[Name]> };

type ResultOf<Aggregate> = Aggregate extends AggregateDescription ? ResultsByOp<Aggregate>[Aggregate['op']] : undefined;

/** A path has no static type, so the values that it leads to are unknown. */
interface ResultsByOp<Aggregate> {
  count: number;
  sum: number;
  min: number | null;
  max: number | null;
  mean: number | null;
  stddev: number | null;
  first: unknown;
  last: unknown;
  quantile: Aggregate extends { readonly q: infer Q } ? (Q extends number ? number : number[]) | null : never;
  distinctCount: number;
  top: { value: unknown; count: number }[];
  increase: number;
  timeWeightedMean: number | null;
}
