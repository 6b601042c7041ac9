import { textAt } from '../document/value.js';
import type { Body } from '../model/body.js';

/** Without Google's resource path or Bedrock's ARN, which also hold the user's project or account. */
export const bareModel = (name: string): string =>
  name.trim().replace(/^arn:[^/]*\/|^(?:projects\/.*\/|publishers\/.*\/)?models\//, '');

/** `gpt-4o-2024-08-06`, `claude-sonnet-4-5@20250929` and `gemini-2.0-flash-001` are releases of one model. */
export const withoutRelease = (name: string): string => name.replace(/[-@](?:20\d\d-?\d\d-?\d\d|00\d|latest)$/, '');

/** From JSON, or from the multipart form that carries a sound or a picture. */
export function requestedModel(body: Body): string | undefined {
  if (body.kind === 'json') return textAt(body.value, 'model', 'requests.0.params.model');
  const form = body.kind === 'bytes' ? body.bytes.toString('latin1') : body.kind === 'text' ? body.text : '';
  return /name="?model"?\r?\n(?:[\w-]+:.*\r?\n){0,4}\r?\n(.{1,200})/.exec(form)?.[1];
}
