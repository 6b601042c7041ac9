import { isDelegated, lineage, type Value, visit } from '../../codecs/layers.js';
import { type Node, scalarsOf } from '../../document/node.js';
import { applySplices, replaceAll, type Splice } from '../../document/splice.js';
import { childrenOf, type TreeEdit, treeEditor } from '../../document/tree-edit.js';
import type { ReadText, StoredMessage } from '../../model/stored.js';
import type { DocumentValue, View } from '../../scan/view.js';
import { changesIn, paired, treeForms } from './body-forms.js';
import { type Change, digestRepairer, headerRepairer, type Renamed, repairedLength } from './body-measures.js';
import { splicesOf } from './splices.js';

function changesOf(
  body: Node,
  reshaped: Node | undefined,
  values: Map<Node, DocumentValue>,
  newText: (value: DocumentValue) => string,
): Change[] {
  const inside = scalarsOf([body]).flatMap((scalar) => values.get(scalar) ?? []);
  if (!reshaped && inside.every((value) => newText(value) === value.part.text)) return [];
  const [only] = inside;
  const isOneValue = only && inside.length === 1 && body.kind !== 'map' && !reshaped;
  const stored = isOneValue ? changesIn(only.part, newText(only)) : [];
  if (body.kind === 'scalar' && !reshaped) return stored;
  const edited = treeForms(reshaped ?? body, (scalar) => {
    const value = values.get(scalar);
    return value ? newText(value) : scalar.text;
  });
  const original = treeForms(body, (scalar) => scalar.text);
  return [...stored, ...paired(original, edited)];
}

/** Returns a function that gives a body's new shape, or nothing if it has kept its shape. */
function reshaper(treeEdits: TreeEdit[]): (body: Node) => Node | undefined {
  const edited = new Set(treeEdits.map(({ node }) => node));
  const edit = treeEditor(treeEdits);
  const holdsEdit = (node: Node): boolean => edited.has(node) || childrenOf(node).some(holdsEdit);
  return (body) => (edited.size > 0 && holdsEdit(body) ? edit([body])[0] : undefined);
}

/**
 * Edits for the lengths and digests that described a body truly before it changed.
 * Those that were already wrong, as many in real cassettes are, stay as they are.
 */
export function repairDerived(
  view: View,
  spliced: ReadonlyMap<number, Splice[]>,
  treeEdits: TreeEdit[],
  renamed: Renamed,
): Map<Value, Splice[]> {
  const newText = ({ part }: DocumentValue): string => applySplices(part.text, spliced.get(part.start) ?? []);
  const byMessage = new Map<StoredMessage, Map<Node, DocumentValue>>();
  for (const value of view.values) {
    const { scope, scalars } = value.part;
    if (!scope?.message || !scalars[0]) continue;
    byMessage.set(scope.message, (byMessage.get(scope.message) ?? new Map()).set(scalars[0], value));
  }

  const reshape = reshaper(treeEdits);
  const edits = new Map<Value, Splice[]>();
  for (const [message, values] of byMessage) {
    const changes = message.bodies.flatMap((body) => (body ? changesOf(body, reshape(body), values, newText) : []));
    if (changes.length === 0) continue;
    const repair = (value: Value, text: string | undefined): void => {
      const isEdited = spliced.has(lineage(value)[0]?.part.start ?? -1);
      if (text !== undefined && text !== value.part.text && !isEdited)
        edits.set(value, replaceAll(value.part.text, text));
    };
    for (const value of (message.lengths ?? []).flatMap((node) => (node && values.get(node)) ?? [])) {
      repair(value, repairedLength(value.part.text, changes));
    }
    const repairedHeader = headerRepairer(changes, renamed);
    const headers = new Set<Node>(scalarsOf(message.headers ? [message.headers] : []));
    for (const [node, top] of values) {
      if (!headers.has(node)) continue;
      visit(top, (value) => {
        const { role, name, text } = value.part;
        // A quoted ETag also opens as a JSON string, which must not be edited a second time.
        const isRepaired = lineage(value).some((above) => edits.has(above));
        if (role === 'header' && name && !isDelegated(value) && !isRepaired) repair(value, repairedHeader(name, text));
      });
    }
  }
  return edits;
}

/** Edits, by place in the source, for the numbers that a format works out from other fields. */
export function repairMeasures(
  view: View,
  spliced: ReadonlyMap<number, Splice[]>,
  treeEdits: TreeEdit[],
): Map<number, Splice[]> {
  const repairs = new Map<number, Splice[]>();
  const before: ReadText = (node) => (node?.kind === 'scalar' ? node.text : '');
  const after: ReadText = (node) =>
    node?.kind === 'scalar' ? applySplices(node.text, repairs.get(node.start) ?? spliced.get(node.start) ?? []) : '';
  const edited = new Set(view.values.flatMap(({ part }) => (spliced.has(part.start) && part.scope?.stored) || []));
  const { document, recorder } = view.cassette;
  const reshaped =
    treeEdits.length > 0
      ? recorder.interactions({ ...document, roots: treeEditor(treeEdits)(document.roots) })
      : undefined;
  // Dropping whole interactions changes no measure of the others.
  if (reshaped && reshaped.length !== view.interactions.length) return repairs;
  for (const [index, stored] of view.interactions.entries()) {
    const measures = ((reshaped || edited.has(stored)) && stored.measures?.()) || [];
    const freshMeasures = reshaped?.[index]?.measures?.() ?? measures;
    for (const [position, { node, values }] of measures.entries()) {
      if (node?.kind !== 'scalar' || node.type !== 'number' || spliced.has(node.start)) continue;
      const fresh = freshMeasures[position]?.values(after)[values(before).indexOf(Number(node.text))];
      if (fresh !== undefined && fresh !== Number(node.text))
        repairs.set(node.start, replaceAll(node.text, `${fresh}`));
    }
  }
  return repairs;
}

/** Edits for the digest headers of messages that are stored as they went over the wire. Their codec keeps the length. */
export function repairRawMessages(edits: ReadonlyMap<Value, Splice[]>, renamed: Renamed): Map<Value, Splice[]> {
  const isRawBody = ({ part, parent }: Value): boolean =>
    parent !== undefined && part.role === 'body' && part.path?.[0] === 'body';
  const repairs = new Map<Value, Splice[]>();
  for (const body of new Set([...edits.keys()].flatMap(lineage).filter(isRawBody))) {
    const repaired = digestRepairer(
      changesIn(body.part, applySplices(body.part.text, splicesOf(body, edits))),
      renamed,
    );
    for (const header of body.parent?.children ?? []) {
      const { role, name = '', text } = header.part;
      const fresh = role === 'header' ? repaired(name, text) : text;
      if (fresh !== text && splicesOf(header, edits).length === 0) repairs.set(header, replaceAll(text, fresh));
    }
  }
  return repairs;
}
