/** The console warnings that an action causes. */
export function warningsOf(action: () => unknown): string[] {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  try {
    action();
    return warn.mock.calls.map(([message]) => String(message));
  } finally {
    warn.mockRestore();
  }
}
