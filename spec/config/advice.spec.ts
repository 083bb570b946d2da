import { parsePolicy } from '../../src/config/index.js';
import { refusalOf } from './support.js';

const faultOf = (description: object): string => refusalOf(() => parsePolicy(description)).issues[0]!.message;

describe('advice', () => {
  it.each(['tumbling', 'Sliding', 'hopping', 'tumbling_window'])('points from the type %s to temporal', (type) => {
    expect(faultOf({ type })).toMatch(/ Did you mean "temporal"\?$/);
  });

  it.each([
    ['temporal', 'size', 'windowLength'],
    ['temporal', 'length', 'windowLength'],
    ['temporal', 'window_size', 'windowLength'],
    ['temporal', 'slide', 'windowShift'],
    ['temporal', 'hop', 'windowShift'],
    ['counting', 'windowLength', 'size'],
    ['counting', 'windowShift', 'slide'],
  ])('on the type %s, points from %s to %s', (type, written, meant) => {
    expect(faultOf({ type, [written]: '1m' })).toContain(` Did you mean "${meant}"?`);
  });

  it('names no option that the type lacks', () => {
    expect(faultOf({ type: 'session', size: 5 })).toBe(
      'size is no option of the type session, only of counting, batch.',
    );
  });

  it.each(['1 month', '3 Months', '1mo', '1M', '1y', '2 years', 'P1M', 'P1Y', 'P1M2D'])(
    'points from a length of %s to calendar',
    (windowLength) => expect(faultOf({ type: 'temporal', windowLength })).toContain('use the type "calendar"'),
  );

  it.each(['-1m', '0 days', 'soon', 'PT0M', '-1ms'])('does not for %s', (windowLength) => {
    expect(faultOf({ type: 'temporal', windowLength })).not.toContain('calendar');
  });
});
