import { has } from '../../document/node.js';
import { type Call, comesFrom } from './call.js';
import type { Advice } from './target.js';

/** Reel records the path alone. */
export const lacksQuery = (call: Call): boolean => comesFrom(call, 'reel');

/** R's vcr leaves a request's body out unless it matches on it. */
export const lacksBody = (call: Call): boolean =>
  call.request.isUnknown ||
  (comesFrom(call, 'r-vcr') &&
    !has(call.interaction.stored.request.node, 'body') &&
    !/^(?:GET|HEAD)$/.test(call.method));

export const when = (applies: unknown, message: string, ...fix: string[]): Advice[] =>
  applies ? [{ message, fix: fix.join('\n') }] : [];

export const queryAdvice = (calls: Call[], where: string, fix: string): Advice[] =>
  when(
    calls.some(lacksQuery),
    `compares the query, which Reel does not record. If your client sends one, add to ${where}:`,
    fix,
  );
