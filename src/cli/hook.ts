import { fileURLToPath } from 'node:url';
import { hookJson, hookText } from '../report/hook.js';
import type { HookAction, HookOptions } from '../run/hook.js';
import { manageHook } from '../run/hook.js';
import type { Outcome } from './command.js';
import { EXIT } from './command.js';

export interface HookFlags extends HookOptions {
  format: 'text' | 'json';
}

export async function runHook(action: HookAction, flags: HookFlags): Promise<Outcome> {
  const report = await manageHook(action, flags, fileURLToPath(new URL('main.js', import.meta.url)));
  return {
    status: action === 'status' && !report.status.active ? EXIT.no : EXIT.done,
    stdout: flags.format === 'json' ? hookJson(report) : hookText(report),
  };
}
