import { chunked, cli, file, PASS, run } from './harness';

describe('the command line', () => {
  it.each(['--help', '-h', 'help', 'run --help'])('prints help with examples for %s', async (line) => {
    const { status, out, err } = await cli(line.split(' '));
    expect([status, err]).toEqual([0, '']);
    expect(out).toContain('Examples:\n  rxjs-windowing check policies/*.yaml');
  });

  it.each([
    ['', 'name a command: check, run or kafka.'],
    ['chek a.json', 'unknown command "chek". Use check, run or kafka.'],
    ['check', 'check needs a policy file: check FILE...'],
    ['check a.json --time t', '--time is an option of run and kafka, not of check.'],
    ['run', 'run needs a policy file: run POLICY [EVENTS] --time PATH'],
    ['run a b c', 'run takes one file of events; got also "c".'],
    ['run -', "standard input can't be both policy and events."],
    ['run a --time-unti s', 'unknown option "--time-unti". Did you mean "--time-unit"?'],
    ['run a --decimal', '--decimal needs a value: "point" or "comma".'],
    ['run a --decimal --time t', '--decimal needs a value: "point" or "comma".'],
    ['run a --time-unit=h', '--time-unit must be "ms" or "s" or "us" or "ns" or "excel"; got "h".'],
    ['run a --delimiter ab', '--delimiter must be one character other than a quote, or "tab"; got "ab".'],
    ['run a --output xml', '--output must be "json" or "csv" or "table"; got "xml".'],
    ['run a --sort=yes', '--sort takes no value; got "yes".'],
    ['run a --state -', '--state must be the name of a file; got "-".'],
    ['run a --no-value --sort', '--no-value needs a value: the text that stands for no value, such as unavailable.'],
    ['run a --records r --columns t', '--records is for JSON, and --columns for CSV. Leave one out.'],
    ['run a --encoding x', '--encoding must be the name of an encoding, such as "windows-1251"; got "x".'],
  ])('ends with status 2 for "%s"', async (line, message) => {
    expect(await cli(line.split(' ').filter(Boolean))).toEqual({
      status: 2,
      out: '',
      err: `rxjs-windowing: ${message}\nSee rxjs-windowing --help.`,
    });
  });

  it.each([
    ['at,v\n1,2\n', 'The columns are "at", "v".'],
    ['{"at":1,"v":2}\n', 'Its fields are "at", "v".'],
  ])('asks for --time, and lists what it could be', async (input, choices) => {
    const { status, err } = await run(PASS, input, '');
    expect(status).toBe(2);
    expect(err).toContain('--time is needed');
    expect(err).toContain(choices);
  });

  it.each([
    ['small.csv', 't,v\n1,2\n'],
    ['large.csv', `t,v\n${'1,2\n'.repeat(300_000)}`],
    ['events.json', '[{"t":1}]'],
  ])('says that the policy comes before %s', async (name, data) => {
    const { status, err } = await cli(['run', file(name, data), file('p.yaml', 'type: delay'), '--time', 't']);
    expect(status).toBe(1);
    expect(err).toContain(`The policy comes first, and then the events. Did you mean: run p.yaml ${name}`);
  });

  it('says so too where the policy is left out', async () => {
    expect((await cli(['run', file('a.csv', 't\n1')])).err).toContain('a.csv looks like events.');
  });

  it("doesn't wait for events from a keyboard", async () => {
    const stdin = Object.assign(chunked(''), { isTTY: true });
    const { status, err } = await cli(['run', file('p.json', PASS)], { stdin });
    expect([status, err.split('\n')[0]]).toEqual([2, 'rxjs-windowing: name a file of events, or pipe them in.']);
  });

  it.each([
    ['missing.csv', 'missing.csv: no such file or directory.'],
    ['.', '.: is a folder, not a file.'],
  ])("names the file %s, which it can't read", async (name, err) => {
    expect(await cli(['run', file('p.json', PASS), name, '--time', 't'])).toEqual({ status: 1, out: '', err });
    expect(await cli(['check', name])).toEqual({ status: 1, out: '', err });
  });
});
