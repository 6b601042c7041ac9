import { CassetteError, safeMessage } from '../document/errors.js';
import { parseSelector, type Selector } from '../model/selector.js';

export function selectorFrom(flag: string, text: string): Selector {
  try {
    return parseSelector(text);
  } catch (error) {
    // What does not start like a selector may be a value that was given by mistake.
    throw new CassetteError(`${flag}${/^[/$]/.test(text) ? ` ${text}` : ''}: ${safeMessage(error)}`);
  }
}
