import { get, items, type ListNode, type MapNode, type Node, type Scalar, textOf } from '../document/node.js';
import type { Facts, Prefilter, Role } from './codec.js';
import { impliedByNeighbours, impliedByOrder, traitsOf } from './implied-names.js';
import { argumentFacts } from './rpc.js';

/** Where a node sits in a tree, and the name that it goes by there. */
export interface Place<Scope = never> extends Facts {
  path: readonly string[];
  scope?: Scope | undefined;
}

/** What a caller knows about a node. It overrides what the tree suggests. */
export type Hints<Scope> = ReadonlyMap<Node, Partial<Place<Scope>>>;

export interface Field<Scope = never> {
  scalar: Scalar;
  place: Place<Scope>;
  /** The list that the scalar is an item of. */
  list?: ListNode | undefined;
}

const roleBelow = (name: string | undefined): Role => (name === undefined ? 'field' : traitsOf(name).roleBelow);

/** Old Ruby wrote header names as binary. */
const keyText = ({ text, tag }: Scalar): string =>
  tag?.endsWith('binary') ? Buffer.from(text, 'base64').toString() : text;

const isHeaderLine = (node: Node): boolean => /^(?:[\w-]+:|HTTP\/|[ \t])/.test(textOf(node) ?? '');

const isByte = (node: Node): boolean =>
  node.kind === 'scalar' && node.type === 'number' && /^\d+$/.test(node.text) && Number(node.text) < 256;

/** Node.js writes a Buffer as `{"type": "Buffer", "data": [123, 34, ...]}`. */
const isBufferData = (map: MapNode, key: Scalar, value: Node): boolean =>
  key.text === 'data' && value.kind === 'list' && textOf(get(map, 'type')) === 'Buffer' && value.items.every(isByte);

/** Every place has all these fields in this order, which keeps copying and reading them fast. */
function newPlace<Scope>(
  name: string | undefined,
  owner: string | undefined,
  role: Role | undefined,
  path: readonly string[],
  scope: Scope | undefined,
): Place<Scope> {
  return {
    name,
    owner,
    role,
    path,
    scope,
    declared: undefined,
    contentType: undefined,
    contentEncoding: undefined,
    fixedLength: undefined,
    media: undefined,
    sealedIn: undefined,
  };
}

function changed<Scope>(place: Place<Scope>, changes: Partial<Place<Scope>>): Place<Scope> {
  const { name, owner, role, path, scope, declared, contentType, contentEncoding, fixedLength, media, sealedIn } =
    place;
  return Object.assign(
    { name, owner, role, path, scope, declared, contentType, contentEncoding, fixedLength, media, sealedIn },
    changes,
  );
}

/** Lists every key and value of a tree with the name it goes by, reading the many ways of writing name/value pairs. */
export function listFields<Scope = never>(
  root: Node,
  start: Place<Scope>,
  hints?: Hints<Scope>,
  prefilter?: Prefilter,
): Field<Scope>[] {
  type Here = Place<Scope>;
  const fields: Field<Scope>[] = [];
  let argumentsNamed: Map<Node | undefined, Facts> | undefined;

  function member(parent: Here, role: Role, name: string, path: readonly string[]): Here {
    const step = role === 'header' ? name.toLowerCase() : name;
    return newPlace(name, parent.name ?? parent.owner, role, [...path, step], parent.scope);
  }

  const asKey = ({ path, scope }: Here): Here => newPlace(undefined, undefined, 'key', path, scope);

  const isPassed = (node: Node, role: Role | undefined, name: string | undefined, owner: string | undefined): boolean =>
    node.kind === 'scalar' &&
    (node.type === 'null' ||
      node.type === 'boolean' ||
      (!node.tag &&
        node.type !== 'bytes' &&
        role !== undefined &&
        name !== undefined &&
        !hints?.has(node) &&
        prefilter?.passesValue(node, role, name, owner) === true));

  const isPassedKey = (key: Scalar): boolean => !key.tag && !hints?.has(key) && prefilter?.passesKey(key.text) === true;

  function walkMap(map: MapNode, place: Here, listPath = place.path): void {
    const role = roleBelow(place.name);
    const owner = place.name ?? place.owner;
    const traits = map.entries.map(({ key }) => traitsOf(key.text));
    const naming = traits.some(({ isValue }) => isValue)
      ? map.entries.find(({ value }, index) => traits[index]?.isName && textOf(value))
      : undefined;
    const pair = naming && member(place, role, textOf(naming.value) ?? '', listPath);
    const implied = traits.some(({ isImplying }) => isImplying) ? impliedByNeighbours(map) : undefined;
    if (traits.some(({ isArguments }) => isArguments))
      for (const [node, facts] of argumentFacts(map)) {
        argumentsNamed ??= new Map();
        argumentsNamed.set(node, facts);
      }
    for (let index = 0; index < traits.length; index++) {
      const entry = map.entries[index];
      if (!entry) continue;
      const { key, value } = entry;
      const isWrapper = role === 'field' && place.name !== undefined && traits[index]?.isWrapper;
      const isKeyPassed = prefilter !== undefined && isPassedKey(key);
      const isOrdinary = !pair && !isWrapper && !implied && key.text !== '<<' && !argumentsNamed?.has(value);
      if (isKeyPassed && isOrdinary && isPassed(value, role, key.text, owner)) continue;
      let child = member(place, pair ? 'field' : role, keyText(key), place.path);
      if (key.text === '<<') {
        child = place;
      } else if (isBufferData(map, key, value)) {
        child = changed(child, { declared: 'byte-list' });
      } else if (implied?.has(value)) {
        child.name = implied.get(value);
      } else if (pair && traits[index]?.isValue) {
        child = role === 'header' || role === 'query' ? pair : changed(pair, { path: child.path });
      } else if (value === naming?.value) {
        child = asKey(child);
      } else if (isWrapper) {
        const path = place.role === 'header' || place.role === 'query' ? place.path : child.path;
        child = changed(child, { path, name: place.name, owner: place.owner, role: place.role });
      }
      if (!isKeyPassed) fields.push({ scalar: key, place: asKey(child), list: undefined });
      walk(value, child);
    }
  }

  function walkList(list: ListNode, place: Here): void {
    const role = roleBelow(place.name);
    const isHeaders = role === 'header' && place.role !== 'header';
    const isLines = isHeaders && list.items.every(isHeaderLine);
    const isFlat = isHeaders && list.items.length % 2 === 0 && list.items.every((item, at) => at % 2 || textOf(item));
    const implied = impliedByOrder(list);
    for (const [index, item] of list.items.entries()) {
      const path = [...place.path, String(index)];
      const [name, value, extra] = isFlat ? list.items.slice(index, index + 2) : items(item);
      if (isLines) {
        walk(item, changed(asKey(place), { role: 'header', declared: 'header-line' }));
      } else if (isFlat && index % 2 === 1) {
        // Walked with its name.
      } else if (name?.kind === 'scalar' && name.type === 'string' && value && !extra) {
        const named = member(place, role, name.text, place.path);
        walk(name, asKey(isHeaders ? named : changed(named, { path: [...path, '0'] })));
        walk(value, isHeaders ? named : changed(named, { path: [...path, '1'] }));
      } else if (item.kind === 'map' && !hints?.has(item)) {
        walkMap(item, changed(place, { path }), place.path);
      } else {
        const isRepeat = place.role === 'header' || place.role === 'query' || (isHeaders && item.kind === 'list');
        walk(item, isRepeat ? place : changed(place, { path, name: implied?.get(item) ?? place.name }), list);
      }
    }
  }

  function walk(node: Node, suggested: Here, list?: ListNode): void {
    const hint = hints?.get(node) ?? argumentsNamed?.get(node);
    const place = hint ? changed(suggested, hint) : suggested;
    if (node.kind === 'scalar') {
      // The items of a list may be the pieces of one text, and what a hint says can change how a text is read.
      const mayPass =
        prefilter &&
        (!list || list.items.length === 1 || node.type !== 'string') &&
        !place.declared &&
        !place.bindings &&
        !place.contentType &&
        !place.contentEncoding;
      const isLeftOut =
        mayPass && (place.role === 'key' ? isPassedKey(node) : isPassed(node, place.role, place.name, place.owner));
      if (!isLeftOut) fields.push({ scalar: node, place, list });
    } else if (node.kind === 'list') walkList(node, place);
    else walkMap(node, place);
  }

  walk(root, changed(start, {}));
  return fields;
}
