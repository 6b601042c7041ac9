import type { Tree, TreeMap } from '../../document/value.js';
import { at, embeddedJson, isMap, mapAt, without } from '../../document/value.js';
import type { Headers } from '../../model/message.js';
import type { IsPiece } from '../fold.js';
import { foldBlocks } from '../fold.js';
import type { Usage } from '../usage.js';
import { countAt, countLabelled, runningTotal, toAmount, toUsage } from '../usage.js';
import type { Protocol } from './protocol.js';
import { IN_DELTA } from './protocol.js';
export const BEDROCK_EVENT = /^(?:message(?:Start|Stop)|contentBlock(?:Start|Delta|Stop)|metadata|chunk)$/;

/** Cached tokens are apart from the input's count. */
function readUsage(usage: Tree): Partial<Usage> {
  const cacheReadTokens = countAt(usage, 'cacheReadInputTokens', 'cacheReadInputTokenCount');
  const cacheWriteTokens = countAt(usage, 'cacheWriteInputTokens', 'cacheWriteInputTokenCount');
  return {
    inputTokens: countAt(usage, 'inputTokens', 'inputTokenCount') + cacheReadTokens + cacheWriteTokens,
    cacheReadTokens,
    cacheWriteTokens,
    outputTokens: countAt(usage, 'outputTokens', 'outputTokenCount'),
    details: { cache_write_1h_tokens: countLabelled(usage, 'cacheDetails', ['1h']) },
  };
}

/** The metrics that end a stream, or else the counts of Titan and Llama. */
function looseCounts(events: TreeMap[]): Partial<Usage> {
  const last = events.at(-1);
  return (
    toUsage(readUsage(runningTotal(events, ['amazon-bedrock-invocationMetrics']))) ?? {
      inputTokens: countAt(last, 'inputTextTokenCount', 'prompt_token_count'),
      outputTokens: countAt(last, 'results.0.tokenCount', 'generation_token_count'),
    }
  );
}

/** InvokeModel gives the counts here, whatever the model's own body looks like. */
function headerCounts(headers: Headers): Partial<Usage> {
  const count = (name: string): number => toAmount(headers.get(`x-amzn-bedrock-${name}-token-count`)) ?? 0;
  const [cacheReadTokens, cacheWriteTokens] = [count('cache-read-input'), count('cache-write-input')];
  const inputTokens = count('input') + cacheReadTokens + cacheWriteTokens;
  return { inputTokens, cacheReadTokens, cacheWriteTokens, outputTokens: count('output') };
}

/** Amazon's Nova puts each event under its name. */
function unwrapEvent(event: TreeMap): TreeMap {
  const name = Object.keys(event).find((key) => BEDROCK_EVENT.test(key) && isMap(event[key]));
  return name ? { ...mapAt(event, name), ...without(event, name) } : event;
}

/** Nova also opens a new block for each piece of text. */
function addBlock(content: TreeMap[], block: TreeMap): TreeMap[] {
  const [last, input] = [content.at(-1), embeddedJson(at(block, 'toolUse.input'))];
  const isText = (each: TreeMap): boolean => typeof each.text === 'string' && Object.keys(each).length === 1;
  if (last && isText(last) && isText(block)) last.text = `${last.text}${block.text}`;
  else content.push(input ? { ...block, toolUse: { ...mapAt(block, 'toolUse'), input } } : block);
  return content;
}

function assemble(events: TreeMap[], isPiece: IsPiece): TreeMap {
  const contentsOf = (event: TreeMap): TreeMap[] => [
    mapAt(event, 'start'),
    mapAt(event, 'delta'),
    without(event, 'start', 'delta', 'contentBlockIndex'),
  ];
  const { message, blocks } = foldBlocks(events.map(unwrapEvent), 'contentBlockIndex', contentsOf, isPiece);
  const { role = null, ...rest } = message;
  return { output: { message: { role, content: blocks.reduce(addBlock, []) } }, ...rest };
}

/** Bedrock's Converse, and InvokeModel with the models that have a layout of their own there. */
export const bedrock: Protocol = {
  uniquePosts: {
    generate: /\/model\/.+\/(?:converse(?:-stream)?|invoke-with-response-stream)$|\/model\/.*\w\.\w.*\/invoke$/,
  },
  posts: {
    generate: /\/invoke$/,
    'start-batch': /\/model-invocation-job$/,
    media: /\/(?:async-invoke|retrieveAndGenerate|sessions\/[^/]+\/text)$/,
  },
  modelInPath: [/\/model\/(.+)\/(?:converse|invoke|count-tokens)[\w-]*$/, 'aws'],
  pieces: [
    { under: IN_DELTA, name: /^(?:text|input)$/ },
    { under: /(?:^|\/)(?:outputs|generations)\/$/, name: /^text$/, needsFraming: true },
    { name: /^(?:generation|outputText)$/, needsFraming: true },
  ],
  indexes: ['contentBlockIndex'],
  unorderedLists: ['outputs', 'generations'],
  stream: { recognise: (event) => unwrapEvent(event).contentBlockIndex !== undefined, assemble },
  wrappers: ['metadata'],
  usage: { keys: ['inputTokens', 'inputTokenCount', 'outputTokenCount'], read: readUsage },
  looseCounts,
  headerCounts,
  fees: ({ holders }) => [
    holders.some((holder) => at(holder, 'trace.guardrail') ?? holder['amazon-bedrock-guardrailAction']) && 'guardrails',
  ],
};
