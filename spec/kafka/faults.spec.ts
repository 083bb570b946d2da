import { CODES, Faults, Setback } from '../../src/kafka/faults.js';

const faultOf = (message, code) =>
  new Faults({}).of('ask for the offsets', Object.assign(new Error(message), { code }));

it.each([
  ['Local: No such entry', CODES.noLeaderFound],
  ['Broker: Leader epoch is older than broker epoch', CODES.oldLeaderEpoch],
])('tells "%s" as a broker that is away', (message, code) => {
  const fault = faultOf(message, code);
  expect(fault).toBeInstanceOf(Setback);
  expect(fault.message).toBe("failed to ask for the offsets: a partition's broker is away, or has just changed.");
});

it("tells any other fault in the client's words", () => {
  expect(faultOf('Local: Timed out', CODES.timedOut).message).toBe('failed to ask for the offsets: Local: Timed out.');
});
