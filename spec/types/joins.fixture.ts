// Never run: inference.spec.ts compiles it. A join needs no annotation, and `right` is nullable only where it can be null.
import type { Observable } from 'rxjs';
import {
  asOfJoin,
  intervalJoin,
  type AsOfJoinOptions,
  type Event,
  type EventWindow,
  type IntervalJoinOptions,
  type JoinedEvent,
} from '../../src/index.js';

type Same<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;
declare function emits<Wanted>(): <Got>(
  stream: Observable<Got>,
  ...proof: Same<Wanted, Got> extends true ? [] : [got: Got]
) => void;

type Order = { id: number; shop: string };
type Payment = { order: number; shop: string };
type Both = JoinedEvent<Event<Order>, Event<Payment>>;
type LeftAtLeast = JoinedEvent<Event<Order>, Event<Payment> | null>;
declare const orders: Observable<Event<Order>>;
declare const payments: Observable<Event<Payment>>;
declare const totals: Observable<EventWindow<number, string>>;
declare const flag: boolean;

emits<Both>()(intervalJoin(orders, payments));
emits<Both>()(intervalJoin(orders, payments, '1s', '2s'));
emits<Both>()(intervalJoin(orders, payments, { after: 5, keyBy: (each) => each.shop }));
emits<Both>()(intervalJoin(orders, payments, { unmatched: false, keyBy: [(each) => each.shop, (_, e) => e.stamp] }));
emits<LeftAtLeast>()(intervalJoin(orders, payments, { unmatched: true }));
emits<LeftAtLeast>()(intervalJoin(orders, payments, { unmatched: flag }));
emits<LeftAtLeast>()(
  intervalJoin(orders, payments, { keyBy: { left: (o) => o.id, right: (p) => p.order }, unmatched: true }),
);
emits<LeftAtLeast>()(asOfJoin(orders, payments));
emits<LeftAtLeast>()(asOfJoin(orders, payments, '1s'));
emits<LeftAtLeast>()(
  asOfJoin(orders, payments, {
    keyBy: { left: [(o) => o.id, (o) => o.shop], right: [(p) => p.order, (p) => p.shop] },
    onDrop: (dropped) => dropped.content.shop,
  }),
);
emits<JoinedEvent<Event<Order>, EventWindow<number, string> | null>>()(
  asOfJoin(orders, totals, { keyBy: { left: (o) => o.shop, right: (_, window) => window.key } }),
);

declare const anyInterval: IntervalJoinOptions<Order, Payment>;
declare const pairsOnly: IntervalJoinOptions<Order, Payment, false>;
declare const asOf: AsOfJoinOptions<Order, Payment>;
emits<LeftAtLeast>()(intervalJoin(orders, payments, anyInterval));
emits<Both>()(intervalJoin(orders, payments, pairsOnly));
emits<LeftAtLeast>()(asOfJoin(orders, payments, asOf));

// @ts-expect-error A selector for both sides reads only what both have.
intervalJoin(orders, payments, { keyBy: (each) => each.id });
// @ts-expect-error Each side needs its selector.
asOfJoin(orders, payments, { keyBy: { left: (o) => o.id } });
// @ts-expect-error The inputs are streams of events.
asOfJoin(orders, {} as Observable<Payment>);
