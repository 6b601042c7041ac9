import { asList, isMap, mapAt, mapOf, someText, stringAt, type Tree, valueAt } from '../document/exact-value.js';
import { anthropicMessages, bedrockConverse } from './assemble-blocks.js';
import { foldAll, type Protocol } from './fold.js';
import { joinRuns } from './runs.js';

const OPENAI_PIECE =
  /^choices\/(?:text$|delta\/(?:.*\/)?(?:content|text|arguments|input|thinking|reasoning(?:_content|_text)?|refusal|transcript|data)$)/;

const chatCompletions: Protocol = {
  recognise: ({ choices }) => asList(choices).some((choice) => valueAt(choice, 'delta') ?? valueAt(choice, 'text')),
  assemble(events) {
    const whole = foldAll(events, (path) => OPENAI_PIECE.test(path));
    const rename = (choice: Tree): Tree =>
      isMap(choice) && !choice.message
        ? mapOf(Object.entries(choice).map(([key, value]) => [key === 'delta' ? 'message' : key, value]))
        : choice;
    return { ...whole, choices: asList(whole.choices).map(rename) };
  },
};

/** The last event repeats the whole response. Streamed text that it does not repeat is kept beside it. */
const openaiResponses: Protocol = {
  recognise: ({ type, response }) =>
    /^response\.(?:completed|incomplete|failed)$/.test(String(type)) && asList(valueAt(response, 'output')).length > 0,
  assemble(events) {
    const response = mapAt(events.findLast(openaiResponses.recognise), 'response');
    const isMissing = (event: Tree): boolean => {
      const text = stringAt(event, 'delta');
      return text === undefined
        ? stringAt(event, 'type') === 'error'
        : !someText(response, (each) => each.includes(text));
    };
    const streamed = joinRuns(events).filter(isMissing);
    return streamed.length > 0 ? { ...response, streamed } : response;
  },
};

const folding = (recognise: Protocol['recognise'], piece: RegExp): Protocol => ({
  recognise,
  assemble: (events) => foldAll(events, (path) => piece.test(path)),
});

const PROTOCOLS: Protocol[] = [
  chatCompletions,
  anthropicMessages,
  bedrockConverse,
  openaiResponses,
  // Gemini, also as Code Assist wraps it.
  folding((event) => Array.isArray(event.candidates ?? valueAt(event, 'response', 'candidates')), /\/parts\/text$/),
  // Ollama.
  folding(
    (event) => Boolean(event.model && event.created_at && (event.message ?? event.response) !== undefined),
    /^(?:response|thinking|message\/(?:content|thinking))$/,
  ),
];

/** Returns a function that puts these events together into one message, if they are those of an API that we know. */
export function assemblerFor(sample: Tree[]): ((events: Tree[]) => Tree) | undefined {
  const protocol = PROTOCOLS.find(({ recognise }) => sample.some((event) => isMap(event) && recognise(event)));
  if (!protocol) return undefined;
  return (events) => {
    const unparsed = events.filter((event) => !isMap(event) && event !== '[DONE]');
    const message = protocol.assemble(events.filter(isMap));
    return unparsed.length > 0 ? { ...message, unparsed } : message;
  };
}
