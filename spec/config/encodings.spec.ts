describe('where there is no TextEncoder or TextDecoder, as under jsdom', () => {
  const { TextEncoder, TextDecoder } = globalThis;
  const policy = { type: 'selectNext', id: 'café 🌡' };
  const text = JSON.stringify(policy);
  let config: typeof import('../../src/config/index.js');

  beforeAll(async () => {
    Object.assign(globalThis, { TextEncoder: undefined, TextDecoder: undefined });
    config = await import('../../src/config/index.js');
  });
  afterAll(() => void Object.assign(globalThis, { TextEncoder, TextDecoder }));

  it.each([
    ['text', text],
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a byte-order mark', Buffer.from(`\uFEFF${text}`)],
    ['UTF-16LE', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(text, 'utf16le').swap16()],
  ])('a policy is read from %s', (_, file) => {
    expect([config.policyFromJson(file), config.policyFromYaml(file)]).toEqual([policy, policy]);
  });

  it('a legacy code page is still refused', () => {
    expect(() => config.policyFromJson(Buffer.from('{"type":"sort","id":"café"}', 'latin1'))).toThrow('UTF-8');
  });

  it("a text's size is still counted in bytes", () => {
    expect(() => config.policyFromYaml(`type: sort # ${'€'.repeat(400_000)}`)).toThrow('1 MB');
  });
});
