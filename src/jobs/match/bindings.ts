import { type Capture, holdsStandIn, spelling } from './stand-ins.js';

/** How well a request's values go with those that came before it. Less is better. */
interface Agreement {
  /** Stand-ins that already have another value, which rules a match out. */
  broken: number;
  /** The same for placeholders, and stand-ins in place of which the client sent another stand-in. */
  doubtful: number;
  /** Values that are known under another stand-in. */
  taken: number;
}

/** The live values that stand-ins have turned out to stand for. There is at most one for each, so it does not grow. */
export interface Bindings {
  agreement(scope: string, captures: Capture[]): Agreement;
  bind(scope: string, captures: Capture[]): void;
  /** They are secrets, whatever they look like. */
  values(): string[];
}

/** A client that sends back the stand-in that it was served says nothing about the value. */
export const isEcho = ({ text, live }: Capture): boolean => text === live || spelling(text) === spelling(live);

/** A scope is a cassette, since each has stand-ins of its own. */
export function newBindings(): Bindings {
  const bound = new Map<string, string>();
  const namesOf = new Map<string, Set<string>>();
  return {
    agreement(scope, captures) {
      const agreement = { broken: 0, doubtful: 0, taken: 0 };
      const inRequest = new Map<string, string>();
      for (const { text, live, isUnique } of captures.filter((capture) => !isEcho(capture))) {
        const [name, value] = [spelling(text), spelling(live)];
        const earlier = bound.get(`${scope}\0${name}`) ?? inRequest.get(name);
        inRequest.set(name, live);
        if (earlier !== undefined && spelling(earlier) !== value) agreement[isUnique ? 'broken' : 'doubtful']++;
        else if (holdsStandIn(live)) agreement.doubtful++;
        else if (namesOf.get(value)?.has(name) === false) agreement.taken++;
      }
      return agreement;
    },
    bind(scope, captures) {
      for (const capture of captures) {
        const [name, value] = [spelling(capture.text), spelling(capture.live)];
        if (isEcho(capture) || bound.has(`${scope}\0${name}`)) continue;
        bound.set(`${scope}\0${name}`, capture.live);
        namesOf.set(value, (namesOf.get(value) ?? new Set<string>()).add(name));
      }
    },
    values: () => [...bound.values()],
  };
}
