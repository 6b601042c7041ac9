import { LABEL } from '../mask/labels.js';
import { withoutHidden } from '../review/hidden.js';
import { type Link, linkNearest } from './nearest.js';
import type { Candidate } from './request-keys.js';
import { type Words, wordsOf } from './similarity.js';

/** Links some of two groups of requests, by their positions in those groups. */
export type Linker = (before: Candidate[], after: Candidate[]) => Link[];

/** The share of its words that a request must keep to count as edited and not replaced. */
export const EDITED = 0.5;

export const inTurn: Linker = (before, after) =>
  before.slice(0, after.length).map((_, position) => [position, position]);

const requestWords = ({ entry, request, body }: Candidate): Words =>
  wordsOf([entry.address.host, entry.address.path, body], false, wordsOf(request.query, true));

export const byRequest =
  (least: number): Linker =>
  (before, after) =>
    linkNearest(before.map(requestWords), after.map(requestWords), least);

const SETTING = /^(?:model|role|type|tools)$/;

/** The text that a person wrote, without the settings around it. */
const promptWords = ({ body }: Candidate): Words =>
  wordsOf(
    withoutHidden(
      body,
      [],
      (path, value) => typeof value === 'number' || typeof value === 'boolean' || SETTING.test(path.at(-1) ?? ''),
    ),
  );

export const byPrompt =
  (least: number): Linker =>
  (before, after) =>
    linkNearest(before.map(promptWords), after.map(promptWords), least);

export const byLlmPrompt: Linker = (before, after) => (before[0]?.entry.llm ? byPrompt(EDITED)(before, after) : []);

const GENERATED = new RegExp(`^(?=.*\\d)[\\w-]{12,}$|^\\d{6,}$|${LABEL.source}`);
const VERSION = /^v\d\w*$/;

const stepsOf = (candidate: Candidate | undefined): string[] => candidate?.entry.address.path.split('/') ?? [];

/** A request without its host, its query and what a new recording changes in a path: ids, secrets and a version. */
export function routeOf(candidate: Candidate): string {
  const steps = stepsOf(candidate).map((step) => (GENERATED.test(step) || VERSION.test(step) ? '*' : step));
  return JSON.stringify([candidate.entry.method, candidate.entry.operation?.name, steps]);
}

/** For paths of one length that differ only where one of them has a generated name. */
export const byGeneratedPath: Linker = (before, after) =>
  linkNearest(before.map(requestWords), after.map(requestWords), EDITED, (from, to) => {
    const others = stepsOf(after[to]);
    return stepsOf(before[from]).every(
      (step, at) => step === others[at] || GENERATED.test(step) || GENERATED.test(others[at] ?? ''),
    );
  });
