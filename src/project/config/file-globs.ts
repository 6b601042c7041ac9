import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import picomatch from 'picomatch';
import { DISK } from '../../io/disk.js';

export const listOf = <T>(given: T | T[] | undefined): T[] =>
  given === undefined ? [] : Array.isArray(given) ? given : [given];

export type FileMatcher = (globs: string | string[]) => (file: string) => boolean;

/** Globs start at the config's folder. A folder stands for all that is in it, and `!` makes an exception. */
export function fileMatcher(configFile: string): FileMatcher {
  const base = DISK.identify(dirname(resolve(configFile)));
  const forms = (globs: string[]): string[] =>
    globs.flatMap((given) => {
      const glob = given.replace(/^\.\/|\/$/g, '');
      // As in .gitignore, a bare `*.yaml` is for every folder.
      const anchored = glob.includes('/') || !glob.includes('*') ? glob : `**/${glob}`;
      return [anchored, `${anchored}/**`];
    });
  return (given) => {
    const globs = listOf(given);
    const exceptions = globs.flatMap((glob) => (glob.startsWith('!') ? glob.slice(1) : []));
    const isMatch = picomatch(forms(globs.filter((glob) => !glob.startsWith('!'))), {
      dot: true,
      ignore: forms(exceptions),
    });
    return (file) => {
      const absolute = isAbsolute(file) ? DISK.identify(file) : resolve(file);
      return [relative(base, absolute), absolute].some(
        (path, index) => (index === 0 || globs.some(isAbsolute)) && isMatch(path.split(sep).join('/')),
      );
    };
  };
}
