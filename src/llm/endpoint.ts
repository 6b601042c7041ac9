import { providerOfHost } from './providers.js';

/** What a request asks of an LLM API. */
export type Operation =
  | 'generate'
  | 'embed'
  /** Pictures, sound and other work that a text tokenizer cannot count. */
  | 'media'
  /** Generates something that is stored, and may be finished only when it is fetched. */
  | 'store'
  | 'fetch'
  | 'start-batch'
  | 'fetch-batch'
  | 'count-tokens';

export interface Endpoint {
  host: string;
  path: string;
  /** Known from the host, or from a path that only one provider uses. */
  provider: string | undefined;
  model: string | undefined;
  operation: Operation | undefined;
  /** No other kind of API has such a path. Otherwise the host or the bodies have to show that it is an LLM's. */
  isTelling: boolean;
}

const TELLING_POSTS: [RegExp, Operation][] = [
  [
    /(?:\/messages\/count_tokens|\/responses\/input_tokens|[:/]count-?tokens(?::rawPredict)?|:computeTokens)$/i,
    'count-tokens',
  ],
  [/\/chat\/completions$|\/\.api\/completions\/\w+$|:(?:stream)?generateContent$/i, 'generate'],
  [/\/model\/.+\/(?:converse(?:-stream)?|invoke-with-response-stream)$/, 'generate'],
  [/\/model\/.*\w\.\w.*\/invoke$|\/publishers\/.+:(?:stream)?rawPredict$/i, 'generate'],
  [/:(?:embedContent|batchEmbedContents)$|\/publishers\/.+embedding.*:predict$/, 'embed'],
  [/\/images\/(?:generations|edits|variations)$|\/audio\/(?:speech|transcriptions|translations)$/, 'media'],
  [/\/threads\/(?:thread_[^/]+\/)?runs$/, 'store'],
  [/\/messages\/batches$|:(?:batchGenerateContent|asyncBatchEmbedContent)$/, 'start-batch'],
];

const OTHER_POSTS: [RegExp, Operation][] = [
  [/\/tokenize(?:-text)?$/, 'count-tokens'],
  [/\/(?:responses|runs|interactions)\/[^/]+\/(?:cancel|submit_tool_outputs)$/, 'fetch'],
  [/(?<!\/threads\/[^/]+)\/messages$|\/(?:completions|complete|chat|generate|invoke|responses\/compact)$/, 'generate'],
  [/\/(?:embeddings|embed|\w+embeddings)$/, 'embed'],
  [/\/(?:responses|interactions|threads\/[^/]+\/runs)$/, 'store'],
  [/\/(?:batches|batch\/jobs|batchPredictionJobs|model-invocation-job)$/, 'start-batch'],
  [/\/(?:images|videos|rerank|ocr|cachedContents|fine_tuning\/jobs|async-invoke|retrieveAndGenerate)$/, 'media'],
  [/:predict(?:LongRunning)?$|\/sessions\/[^/]+\/text$/, 'media'],
];

const GETS: [RegExp, Operation][] = [
  [/\/(?:responses|runs|interactions|chat\/completions)\/[^/]+$/, 'fetch'],
  [/\/(?:batches|batch\/jobs)\/[^/]+(?:\/results)?$|\/files\/[^/]+(?:\/content|:download)$/, 'fetch-batch'],
];

/** Each captures the model. */
const PROVIDER_PATHS: [RegExp, string][] = [
  [/\/model\/(.+)\/(?:converse|invoke|count-tokens)[\w-]*$/, 'aws'],
  [/\/openai\/deployments\/([^/]+)\//, 'azure'],
  [/\/(?:models|tunedModels)\/([^/]+):[a-z]+(?:[A-Z][a-z]+)+$|\/models\/([^/]+):predict$/, 'google'],
];

const operationIn = (table: [RegExp, Operation][], path: string): Operation | undefined =>
  table.find(([pattern]) => pattern.test(path))?.[1];

const unescaped = (path: string): string =>
  path.replace(/%([2-7][0-9a-f])/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));

/** Not `URL`, which refuses a bare path and a host with a placeholder in it. */
function splitUrl(url: string): { host: string; path: string } {
  const [, authority = '', path = ''] = /^(?:\w+:\/\/([^/?#]*))?([^?#]*)/.exec(url) ?? [];
  const host = authority.slice(authority.lastIndexOf('@') + 1).replace(/\.?(?::\d*)?$/, '');
  return { host: host.toLowerCase(), path: `/${unescaped(path).split('/').filter(Boolean).join('/')}` };
}

export function endpointOf(method: string | undefined, url: string): Endpoint {
  const { host, path } = splitUrl(url);
  const isPost = method === undefined || method === 'POST' || method === 'ANY';
  const telling = isPost ? operationIn(TELLING_POSTS, path) : undefined;
  const operation = telling ?? operationIn(isPost ? OTHER_POSTS : method === 'GET' ? GETS : [], path);
  const [pattern, owner] = PROVIDER_PATHS.find(([candidate]) => candidate.test(path)) ?? [];
  const model = pattern?.exec(path)?.slice(1).find(Boolean) ?? /\/engines\/([^/]+)\//.exec(path)?.[1];
  const provider = providerOfHost(host) ?? (telling || owner === 'azure' ? owner : undefined);
  return { host, path, provider, model, operation, isTelling: telling !== undefined };
}
