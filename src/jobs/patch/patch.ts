import type { Node } from '../../document/node.js';
import type { Selector } from '../../model/selector.js';

/** What a condition can ask about. Each is absent where the recorder does not store it. */
export interface Facts {
  file: string;
  /** The interaction's position, or null for what lies outside any. */
  index: number | null;
  host?: string | undefined;
  port?: string | undefined;
  method?: string | undefined;
  path?: string | undefined;
  status?: string | undefined;
}

/** `no host` means that all else matches, and the cassette does not say which host it was. */
export type Condition = (facts: Facts) => boolean | 'no host';

export type Operation =
  | { op: 'add' | 'replace' | 'test'; path: string[]; value: Node }
  | { op: 'move' | 'copy'; path: string[]; from: string[] }
  | { op: 'remove'; path: string[] };

/** Sets what the selector picks, or without a value removes it. */
export interface FieldRule {
  selector: Selector;
  value?: Node;
}

export interface Patch {
  /** Where it was written, for messages. */
  origin: string;
  when?: Condition | undefined;
  fields: FieldRule[];
  operations: Operation[];
}

/** What a user has asked to change, beside what the rules find. */
export interface Plan {
  patches: Patch[];
  drops: Condition[];
}

/** One field that a patch changed, or one interaction that was dropped. */
export interface Change {
  kind: 'set' | 'remove' | 'ops' | 'drop';
  /** Counted in the cassette as it was given. Null outside any. */
  interaction: number | null;
  path: string[];
  before: Node | undefined;
  after: Node | undefined;
  /** The new value as a report may show it, which a value that was copied from the cassette may not be. */
  shown: string;
  /** It removed a list's item by position, and so would remove the next one on the next run. */
  isRepeating?: boolean | undefined;
}

/** What came of the patches over a whole run, from which its warnings are made. */
export interface Usage {
  /** The field rules that picked something, and the patches whose operations applied. */
  matched: Set<FieldRule | Patch>;
  notes: Set<string>;
}

/** The rules under which changes are reported. */
export const CHANGE_RULES: Record<Change['kind'], { id: string; description: string }> = {
  set: { id: 'patch-set', description: 'A field that a patch sets to another value' },
  remove: { id: 'patch-remove', description: 'A field that a patch removes' },
  ops: { id: 'patch-ops', description: 'A field that a JSON Patch operation changes' },
  drop: { id: 'patch-drop', description: 'An interaction that the config drops' },
};

export const isChange = ({ rule }: { rule: string }): boolean =>
  Object.values(CHANGE_RULES).some(({ id }) => id === rule);
