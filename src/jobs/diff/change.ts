import type { Tree } from '../../document/exact-value.js';
import type { NoiseKind } from '../review/noise.js';

export interface Change {
  /** `rewritten` is the same content stored another way. `retyped` comes only from comparing shapes. */
  kind: 'added' | 'removed' | 'changed' | 'retyped' | 'rewritten';
  /** Into the interaction as it is after, or for a removal as it was before. It goes on inside JSON held in a string. */
  pointer: string;
  before?: Tree | undefined;
  after?: Tree | undefined;
  noise?: NoiseKind | undefined;
}

/** An operation of RFC 6902. */
export type PatchOperation = { op: 'add' | 'replace'; path: string; value: Tree } | { op: 'remove'; path: string };

export interface Changes {
  /** Noise included. */
  changes: Change[];
  /** Makes the changes that are shown. */
  patch: PatchOperation[];
}
