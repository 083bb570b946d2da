import { adoptKey, NO_KEY } from '../keys/keying.js';
import { agendaSaver, savedTimes } from '../saving/agenda.js';
import { saveNumber, type SavedNumber, type Saver } from '../saving/saver.js';
import { OVERDUE, type DelayPolicy } from './delay.js';
import type { Ticket } from './tickets.js';

interface SavedValue {
  readonly value: unknown;
  /** With `keyBy` or `overflow`: its number in the order of arrival. */
  readonly turn?: number;
  /** Its key, in an object since that may be `undefined`. */
  readonly keyed?: { readonly key: unknown };
  /** With `maxWait`: when that began. */
  readonly since?: number;
}

/** Its keys are due times, each with its values in arrival order. Overdue values are under `-Infinity`. */
export function delaySaver(policy: DelayPolicy<unknown>): Saver<{ readonly settledAt: SavedNumber }, SavedValue[]> {
  const { tickets, waiting, overdue } = policy;
  const hasMaxWait = policy.settings.maxWait !== undefined;
  return {
    ...agendaSaver([overdue, waiting], {
      save: (item) => (tickets ? saveTicket(item as Ticket<unknown>, hasMaxWait) : { value: item }),
      isCancelled: (item) => tickets !== undefined && (item as Ticket<unknown>).isCancelled,
    }),
    shared: () => ({ settledAt: saveNumber(policy.settledAt) }),
    restore({ shared, keys }): void {
      policy.settledAt = Number(shared.settledAt);
      for (const [due, values] of savedTimes(keys)) {
        for (const saved of values) restoreValue(policy, due, saved);
      }
    },
  };
}

function saveTicket({ value, turn, key, waitsSince, isOverdue }: Ticket<unknown>, hasMaxWait: boolean): SavedValue {
  if (key === NO_KEY) return { value, turn };
  return { value, turn, keyed: { key }, ...(hasMaxWait && !isOverdue && { since: waitsSince }) };
}

function restoreValue(
  { settings, tickets, waiting, overdue }: DelayPolicy<unknown>,
  due: number,
  saved: SavedValue,
): void {
  const agenda = due === OVERDUE ? overdue : waiting;
  if (!tickets) return agenda.add(due, saved.value);
  const key = saved.keyed ? adoptKey(settings.keyBy, saved.keyed.key) : NO_KEY;
  const { value, turn, since = due } = saved;
  const ticket = due === OVERDUE ? tickets.issueOverdue(key, value, turn) : tickets.issue(key, value, due, since, turn);
  tickets.lastTurn = Math.max(tickets.lastTurn, ticket.turn);
  agenda.add(due, ticket);
}
