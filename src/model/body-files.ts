import { memoisedByIdentity } from '../document/memo.js';
import { type Node, type Scalar, textOf } from '../document/node.js';
import type { Range } from '../document/splice.js';
import type { BodyFile, Cassette } from './cassette.js';
import type { Recorder } from './recorder.js';
import type { StoredInteraction, StoredMessage } from './stored.js';

/** A body file with a range past the end of the cassette's text, so that one kind of offset serves both. */
export interface Attachment extends Range {
  body: BodyFile;
  /** A node for each message that has this body. Like YAML aliases, they share the range. */
  nodes: Scalar[];
}

const messagesOf = (interactions: StoredInteraction[]): StoredMessage[] =>
  interactions.flatMap(({ request, response }) => [request, response]);

/** The nodes that name body files. */
export function bodyFileNames({ recorder, document }: Cassette): Scalar[] {
  const names = recorder.bodyFiles ? messagesOf(recorder.interactions(document)).map(({ bodyFile }) => bodyFile) : [];
  return names.filter((node): node is Scalar => Boolean(textOf(node)));
}

export function withBodyFiles(cassette: Cassette, find: (name: string) => BodyFile | undefined): Cassette {
  const bodyFiles = new Map<Node, BodyFile>();
  for (const name of bodyFileNames(cassette)) {
    const body = find(name.text);
    if (body) bodyFiles.set(name, body);
  }
  return { ...cassette, bodyFiles };
}

/** Makes each body file the first body of the messages that name it. An archive's other entries belong to none. */
function attachBodyFiles({ document, bodyFiles, archive }: Cassette, interactions: StoredInteraction[]): Attachment[] {
  const attachments = new Map<BodyFile, Attachment>();
  let last = document.text.length;

  function attach(body: BodyFile): Scalar {
    const attachment = attachments.get(body) ?? {
      body,
      start: last + 1,
      end: last + 1 + body.stored.length,
      nodes: [],
    };
    const { start, end, nodes } = attachment;
    const text = nodes[0]?.text ?? body.stored.toString('latin1');
    const node: Scalar = { kind: 'scalar', type: 'bytes', style: 'verbatim', text, start, end };
    nodes.push(node);
    attachments.set(body, attachment);
    last = Math.max(last, end);
    return node;
  }

  for (const message of bodyFiles?.size ? messagesOf(interactions) : []) {
    const body = message.bodyFile && bodyFiles?.get(message.bodyFile);
    if (body) message.bodies = [attach(body), ...message.bodies];
  }
  for (const body of archive?.others ?? []) if (!attachments.has(body)) attach(body);
  return [...attachments.values()];
}

/** A body file that no cassette names. It need not parse, as a body need not. */
export const loneBody: Recorder = {
  id: 'body-file',
  kind: 'body',
  recognise: () => false,
  interactions: () => [],
  hints: ({ roots: [root] }) => [[root, { role: 'body', fixedLength: false }]],
};

/** A cassette's interactions as they are stored, with their body files. Every job shares this one listing. */
export const storedIn = memoisedByIdentity(
  (cassette: Cassette): { interactions: StoredInteraction[]; attachments: Attachment[] } => {
    const interactions = cassette.recorder.interactions(cassette.document);
    return { interactions, attachments: attachBodyFiles(cassette, interactions) };
  },
);
