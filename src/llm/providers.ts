import { textAt } from '../document/value.js';
import type { Body } from '../model/body.js';

/** Names are those of the price list. Its own host patterns would load it, and take any Google API for an LLM. */
const PROVIDER_OF_DOMAIN: Record<string, string> = {
  'api.openai.com': 'openai',
  'api.anthropic.com': 'anthropic',
  'generativelanguage.googleapis.com': 'google',
  'openai.azure.com': 'azure',
  'ai.azure.com': 'azure',
  'cognitiveservices.azure.com': 'azure',
  'api.cognitive.microsoft.com': 'azure',
  'openrouter.ai': 'openrouter',
  'api.groq.com': 'groq',
  'mistral.ai': 'mistral',
  'api.deepseek.com': 'deepseek',
  'api.x.ai': 'x-ai',
  'api.together.xyz': 'together',
  'api.together.ai': 'together',
  'api.cohere.ai': 'cohere',
  'api.cohere.com': 'cohere',
  'api.perplexity.ai': 'perplexity',
  'api.fireworks.ai': 'fireworks',
  'api.cerebras.ai': 'cerebras',
  'api.voyageai.com': 'voyageai',
  'api.moonshot.ai': 'moonshotai',
  'api.moonshot.cn': 'moonshotai',
  'api.minimax.io': 'minimax',
  'api.minimaxi.com': 'minimax',
  'api.z.ai': 'zai',
  'open.bigmodel.cn': 'zhipuai',
  'api.novita.ai': 'novita',
  'api.arcee.ai': 'arcee',
  'api.avian.io': 'avian',
  'api.meta.ai': 'meta',
  'inference.baseten.co': 'baseten',
  'api.githubcopilot.com': 'github-copilot',
  'ai.cloud.ovh.net': 'ovhcloud',
  'router.huggingface.co': 'huggingface',
};

const DOMAINS = Object.entries(PROVIDER_OF_DOMAIN);

export function providerOfHost(host: string): string | undefined {
  if (/(?:^|[.-])aiplatform\.(?:.+\.)?googleapis\.com$/.test(host)) return 'google';
  if (/(?:^|\.)bedrock[\w-]*\..+\.(?:amazonaws\.com|api\.aws)$/.test(host)) return 'aws';
  return DOMAINS.find(([domain]) => host === domain || host.endsWith(`.${domain}`))?.[1];
}

/** Only models that nobody can run at home, so that a local Llama is never charged at some vendor's rate. */
const MAKERS: [RegExp, string][] = [
  [
    /^(?:ft:)?(?:gpt-(?:\d|image|realtime|audio)|chatgpt-|o\d(?:-|$)|text-embedding-(?:3|ada)|dall-e|whisper-1)/,
    'openai',
  ],
  [/^claude-/, 'anthropic'],
  [/^gemini-/, 'google'],
  [/^grok-/, 'x-ai'],
  [/^deepseek-(?:chat|reasoner)$/, 'deepseek'],
  [/^[a-z]+stral-(?:[\w-]+-)?latest$/, 'mistral'],
];

/** Gateways put the vendor before the name: `openai/gpt-4o`, `anthropic::2024-10-22::claude-3-5-haiku`. */
export const withoutVendor = (model: string): string => model.split(/\/|::(?=[a-z]+-)/).at(-1) ?? model;

export const makerOf = (model: string): string | undefined =>
  MAKERS.find(([pattern]) => pattern.test(withoutVendor(model).toLowerCase()))?.[1];

const ALIASES = new Map([
  ['gemini', 'google'],
  ['vertex', 'google'],
  ['bedrock', 'aws'],
  ['xai', 'x-ai'],
  ['ollama', 'local'],
]);

/** For a provider as a recorder or a price file names it. */
export function canonicalProvider(name: string): string {
  const plain = name.trim().toLowerCase();
  return ALIASES.get(plain) ?? plain;
}

export const isLocalHost = (host: string): boolean =>
  /^(?:(?:.+\.)?localhost|127(?:\.\d+){3}|0\.0\.0\.0|\[::1\]|host\.docker\.internal)$/.test(host);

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
