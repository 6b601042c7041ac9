import { standalone } from '../../document/memo.js';
import { type LlmCall, llmCallsOf } from '../../llm/call.js';
import type { Interaction } from '../../model/interaction.js';
import { type CostSettings, type Line, toLine } from './line.js';

export type Unbilled = 'failed' | 'tokenCounts' | 'polls';

export type Entry = Line | Unbilled;

/** Work that one request starts, and whose usage only a later request fetches. */
interface Job {
  line: Line;
  isBatch: boolean;
  /** The model that it was started with, for results that do not name one. */
  names: string[];
}

export interface Bill {
  add(interactions: Iterable<Interaction>): Generator<Entry>;
  /** The jobs that the cassette never saw finish. */
  close(): Entry[];
}

/**
 * The entries for one cassette, each as soon as it is known. It keeps no interaction, only the jobs that are unfinished.
 * A stored response is billed once, and only in the cassette that creates it: fetching it again costs nothing.
 */
export function openBill(settings: CostSettings): Bill {
  const unfinished = new Map<string, Job>();
  const billedResults = new Set<string>();
  let batchNames: string[] | undefined;

  function* start(call: LlmCall, interaction: Interaction): Generator<Entry> {
    const line = toLine(call, interaction, settings);
    const isBatch = call.operation === 'start-batch';
    const isOpen = isBatch || (call.operation === 'store' && call.id !== undefined && !call.usage);
    if (!isOpen) return yield line;
    const id = standalone(call.id ?? `batch ${interaction.index}`);
    // Scrubbed recordings give every response the same id.
    const earlier = unfinished.get(id);
    if (earlier) yield earlier.line;
    const names = call.modelNames.map(standalone);
    if (isBatch) batchNames = names;
    unfinished.set(id, { line, isBatch, names });
  }

  function finished(call: LlmCall, interaction: Interaction, names: string[]): Line {
    const modelNames = [...call.modelNames, ...names];
    return toLine({ ...call, model: modelNames[0], modelNames }, interaction, settings);
  }

  function poll(call: LlmCall, interaction: Interaction): Entry[] {
    const job = call.usage && unfinished.get(call.id ?? '');
    if (!job || job.isBatch) return ['polls'];
    unfinished.delete(call.id ?? '');
    return ['polls', finished(call, interaction, job.names)];
  }

  /** Results do not say which batch they belong to, so each set settles the oldest. */
  function batchResults(calls: LlmCall[], interaction: Interaction): Entry[] {
    const [names, address] = [batchNames, standalone(interaction.url)];
    if (!names || billedResults.has(address)) return ['polls'];
    billedResults.add(address);
    const [oldest = ''] = [...unfinished].find(([, job]) => job.isBatch) ?? [];
    unfinished.delete(oldest);
    return ['polls', ...calls.map((call) => finished(call, interaction, names))];
  }

  function* add(interactions: Iterable<Interaction>): Generator<Entry> {
    for (const interaction of interactions) {
      const calls = llmCallsOf(interaction);
      if (calls[0]?.operation === 'fetch-batch' && calls[0].tier === 'batch') {
        yield* batchResults(calls, interaction);
        continue;
      }
      for (const call of calls) {
        if (call.billing === 'billed') yield* start(call, interaction);
        else if (call.billing === 'poll') yield* poll(call, interaction);
        else yield call.billing === 'failed' ? 'failed' : 'tokenCounts';
      }
    }
  }

  return { add, close: () => Array.from(unfinished.values(), ({ line }) => line) };
}
