import { CODES, Faults, isLasting, Setback, withCode } from '../../src/kafka/faults.js';

describe("the client's errors", () => {
  const failed = (message: string, code: number) => Object.assign(new Error(message), { code });

  it.each(['sasl.password', 'ssl.key.pem', 'sasl.oauthbearer.client.secret', 'sasl.jaas.config'])(
    'never show %s',
    (name) => {
      const faults = new Faults({ [name]: 'hunter2', 'sasl.username': 'ann' });
      expect(faults.of('connect', failed('ann: bad hunter2, hunter2.', -1)).message).toBe(
        'failed to connect: ann: bad ***, ***.',
      );
    },
  );

  it("are setbacks, unless another try can't cure them", () => {
    const faults = new Faults({});
    expect(faults.of('commit', failed('timed out', -185))).toBeInstanceOf(Setback);
    const lasting = faults.of('commit', failed('not allowed', 29));
    expect(lasting).not.toBeInstanceOf(Setback);
    expect(lasting.message).toContain('The login needs to read the input');
  });

  it.each([
    ['authentication failure', true],
    ['ssl error', true],
    ['broker transport failure', false],
  ])('are known by their text "%s" in an event, which has no code', (message, lasts) => {
    expect(isLasting(withCode(failed(message, -1)))).toBe(lasts);
  });

  const faultOf = (message, code) => new Faults({}).of('ask for the offsets', failed(message, code));

  it.each([
    ['Local: No such entry', CODES.noLeaderFound],
    ['Broker: Leader epoch is older than broker epoch', CODES.oldLeaderEpoch],
  ])('are told, for "%s", as a broker that is away', (message, code) => {
    const fault = faultOf(message, code);
    expect(fault).toBeInstanceOf(Setback);
    expect(fault.message).toBe("failed to ask for the offsets: a partition's broker is away, or has just changed.");
  });

  it("are told in the client's words otherwise", () => {
    expect(faultOf('Local: Timed out', CODES.timedOut).message).toBe(
      'failed to ask for the offsets: Local: Timed out.',
    );
  });
});
