import type { Change } from './patch.js';

/** The rules under which changes are reported. */
export const CHANGE_RULES: Record<Change['kind'], { id: string; description: string }> = {
  set: { id: 'patch-set', description: 'A field that a patch sets to another value' },
  remove: { id: 'patch-remove', description: 'A field that a patch removes' },
  ops: { id: 'patch-ops', description: 'A field that a JSON Patch operation changes' },
  drop: { id: 'patch-drop', description: 'An interaction that the config drops' },
};

export const isChange = ({ rule }: { rule: string }): boolean =>
  Object.values(CHANGE_RULES).some(({ id }) => id === rule);
