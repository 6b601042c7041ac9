/** The replay notes that `redact` printed, as pieces of advice that can each be followed or not. */
export function adviceIn(stdout) {
  return Array.from(stdout.matchAll(/^Replay: (.*)\n((?: {4}.*\n)+)/gm)).flatMap(([, message, indented]) => {
    const fix = indented.replace(/^ {4}/gm, '').trimEnd();
    if (fix.endsWith('--rehash')) return [{ kind: 'rehash' }];
    if (message.includes('first line')) return [{ kind: 'first line', firstLine: fix }];
    if (message.includes('record again')) return [{ kind: 'record again', setting: fix }];
    if (!message.includes('have the test send')) return [{ kind: 'setting', setting: fix }];
    return fix.split('\n').map((line) => {
      // WireMock lists the values of a parameter, so its pointer goes on to the first.
      const [standIn, pointer] = line.replace(/\/0$/, '').split(' at ');
      return { kind: pointer, values: { [pointer]: standIn } };
    });
  });
}
