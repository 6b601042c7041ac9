import { parse as parseToml } from 'smol-toml';
import { expect, test } from 'vitest';
import { parseDocument, readSource } from '../../src/document/document.js';
import { get } from '../../src/document/node.js';
import { newScalar } from '../../src/document/tree-edit.js';
import { writeDocument } from '../../src/document/write.js';
import { EDITS, placesIn, plain } from '../support/tree-edits.js';

const SAMPLE = `# a note
version = 1
dotted.inner.key = "tab\\t, \\u00e9 and \\"quotes\\"" # beside

[[interactions]]
ok = true

[interactions.request]
body = '{"a":"b\\n"}'
"quoted key" = { a = [1, 2], b.c = 'x', d = {} }
folded = """
one \\
   two
three"""

[interactions.request.headers]
accept = [
  "*/*", # why
  '''it's''',
]

[[interactions]]

[interactions.implied.headers]
raw = '''
first
second
'''

[[interactions.frames]]
empty = ""

[last]
only = 1.5`;

const parse = (text, name = 'a.toml') => parseDocument(readSource(Buffer.from(text)), name);

const theirs = (text) =>
  JSON.parse(JSON.stringify(parseToml(text.replaceAll('\r\n', '\n'))), (_, value) =>
    typeof value === 'object' ? value : String(value),
  );

test.for([
  ['LF', SAMPLE],
  ['CRLF', SAMPLE.replaceAll('\n', '\r\n')],
])('every edit at every place reads as intended in another TOML parser, with %s', ([, source]) => {
  const document = parse(source);
  const [root] = document.roots;
  expect(plain(root)).toEqual(theirs(source));
  expect(document.comments.map(({ text }) => text)).toEqual([' a note', ' beside', ' why']);
  for (const [index, { node }] of placesIn(root, theirs(source)).entries()) {
    for (const [round, edit] of [...EDITS, EDITS[2], EDITS[2]].entries()) {
      if (edit === EDITS[2] && node.type === 'boolean') continue;
      const intended = theirs(source);
      const written = writeDocument(document, ...edit(placesIn(root, intended)[index], index + round)).toString();
      expect(theirs(written), written).toEqual(intended);
    }
  }
});

test('an edit changes only its own lines', () => {
  const document = parse(SAMPLE);
  const [first] = get(document.roots[0], 'interactions').items;
  const written = writeDocument(
    document,
    [{ scalar: get(first, 'request', 'body'), splices: [{ start: 6, end: 7, insert: 'REDACTED' }] }],
    [
      { kind: 'remove', node: get(first, 'request', 'headers') },
      { kind: 'append', node: first, key: 'new', value: newScalar('x') },
    ],
  );
  expect(written.toString()).toBe(
    SAMPLE.replace('"b\\n', '"REDACTED\\n')
      .replace(/\n\[interactions.request.headers\][^\]]*\]\n/, '')
      .replace('true\n', 'true\nnew = "x"\n'),
  );
});

test('TOML is known without its ending, and a fault is given by line without the text', () => {
  expect(parse('version = 1\n\n[[interactions]]\n', '-').syntax.name).toBe('toml');
  expect(() => parse('a = 1\nb = "hidden')).toThrow(/^line 2: not valid TOML: unterminated string constant$/);
});

test('a body of a megabyte is read and edited in each kind of quotes', () => {
  const long = 'a#b'.repeat(300_000);
  const source = `a = '${long}"'\nb = "\\"${long}" # it's\nc = ["""\n${long}\n""""]\nd = '''${long}\n'x''''\ne = 1\n`;
  const document = parse(source);
  expect(plain(document.roots[0])).toEqual(theirs(source));
  const written = writeDocument(document, [], [{ kind: 'remove', node: get(document.roots[0], 'd') }]).toString();
  expect(Object.keys(theirs(written))).toEqual(['a', 'b', 'c', 'e']);
  expect(() => parse(`a = "${long}\\q"`)).toThrow(/^line 1: not valid TOML/);
});
