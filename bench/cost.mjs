// Measures `cost` on the folder named by CASSETTE_CORPUS: against the costs that responses state, and its estimates
// against the usage that they state.
import { readFileSync } from 'node:fs';
import { groupBy } from '../dist/document/group.js';
import { loadEstimator } from '../dist/jobs/cost/estimate.js';
import { loadPricer } from '../dist/jobs/cost/settings.js';
import { llmCallsOf } from '../dist/llm/call.js';
import { interactionsOf } from '../dist/model/interaction.js';
import { discover } from '../dist/project/discover.js';
import { readIfCassette } from '../dist/recorders/recognise.js';

const corpus = process.env.CASSETTE_CORPUS;
if (!corpus) throw new Error('Set CASSETTE_CORPUS to a folder of cassettes.');

const [price, estimate, now] = [await loadPricer(), await loadEstimator(), new Date()];
const percent = (ratio) => `${(ratio * 100).toFixed(0)}%`;
const total = (list, key) => list.reduce((sum, item) => sum + item[key], 0);
const UNSEEN = /"(?:tools|toolConfig|functions|thinking|image|image_url|file|file_id|document|inline_?[dD]ata)"/;
const [stated, estimated] = [[], []];

for (const { file } of discover([corpus], true)) {
  const cassette = readIfCassette(readFileSync(file), file);
  for (const exchange of cassette ? interactionsOf(cassette) : []) {
    for (const call of llmCallsOf(exchange).filter(({ billing, usage }) => billing === 'billed' && usage)) {
      const { usd, source } = price(call, now);
      if (source !== 'list' || usd === 0) continue;
      if (call.statedUsd) stated.push({ ...call, usd });
      const usage = estimate({ ...call, usage: undefined }, exchange);
      const isPlain =
        !call.usage.details.output_reasoning_tokens && !UNSEEN.test(JSON.stringify(exchange.request.body()));
      const kind = `${isPlain ? 'text only' : 'with reasoning, tools or media'}, ${call.provider === 'openai' ? 'OpenAI' : 'others'}`;
      if (usage) estimated.push({ kind, usd, guess: price({ ...call, usage }, now).usd });
    }
  }
}

console.log('List price against stated cost');
for (const { provider, model, usd, statedUsd } of stated) {
  console.log(
    `  ${provider} ${model}: $${usd.toFixed(6)} against $${statedUsd.toFixed(6)}, ${percent(usd / statedUsd - 1)}`,
  );
}

console.log("Error of a call's estimated cost");
for (const [kind, calls] of [['all', estimated], ...groupBy(estimated, (call) => call.kind)]) {
  const errors = calls.map(({ usd, guess }) => Math.abs(guess / usd - 1)).sort((a, b) => a - b);
  const [median, high] = [0.5, 0.9].map((rank) => percent(errors[Math.floor(errors.length * rank)]));
  const bias = percent(total(calls, 'guess') / total(calls, 'usd') - 1);
  console.log(`  ${kind}: ${calls.length} calls, median ${median}, 90th percentile ${high}, sum ${bias}`);
}
