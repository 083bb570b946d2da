// Where a stage stands in its pipeline, in terms that another pipeline can match.
import type { Role } from '../policies/policy-type.js';

export interface Place {
  /** How many windows there are up to here, how many sorts since the last of those, and how many delays since that. */
  readonly counts: readonly [windows: number, sorts: number, delays: number];
  /** The same text for stages that are fed the same times: those behind the same windows, or behind none. */
  readonly windowsBefore: string;
}

/** The place of what has left the last stage. */
export const OUTPUT: Place = { counts: [Infinity, 0, 0], windowsBefore: '' };

interface Placeable {
  readonly role: Role;
  /** The same text for stages that do the same. */
  readonly identity: string;
}

/**
 * A gate shares the place of the stage that it feeds. So adding or removing one moves no other stage, and what goes
 * on into that stage goes through the gate.
 */
export function placesOf(stages: readonly Placeable[]): Place[] {
  const places = countPlaces(stages);
  for (let index = stages.length - 1; index >= 0; index--) {
    if (stages[index]!.role === 'gate') places[index] = places[index + 1] ?? OUTPUT;
  }
  return places;
}

function countPlaces(stages: readonly Placeable[]): Place[] {
  let [windows, sorts, delays] = [0, 0, 0];
  let windowsSoFar = '';
  return stages.map(({ role, identity }) => {
    const windowsBefore = windowsSoFar;
    if (role === 'window') {
      [windows, sorts, delays] = [windows + 1, 0, 0];
      windowsSoFar += identity;
    } else if (role === 'sort') {
      [sorts, delays] = [sorts + 1, 0];
    } else if (role === 'delay') {
      delays++;
    }
    return { counts: [windows, sorts, delays], windowsBefore };
  });
}

export function isBefore(one: Place, other: Place): boolean {
  const differsAt = one.counts.findIndex((count, index) => count !== other.counts[index]);
  return differsAt >= 0 && one.counts[differsAt]! < other.counts[differsAt]!;
}
