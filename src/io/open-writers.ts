import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

const FRESH_MILLISECONDS = 500;

let snapshot: { takenAt: number; descriptors: Map<string, string[]> } | undefined;

/** Processes come and go, and those of other users are closed to us. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function openDescriptors(): Map<string, string[]> {
  const descriptors = new Map<string, string[]>();
  const processes = attempt(() => readdirSync('/proc')) ?? [];
  for (const id of processes.filter((name) => /^\d+$/.test(name) && Number(name) !== process.pid)) {
    for (const number of attempt(() => readdirSync(`/proc/${id}/fd`)) ?? []) {
      const file = attempt(() => readlinkSync(`/proc/${id}/fd/${number}`));
      if (file?.startsWith('/'))
        descriptors.set(file, [...(descriptors.get(file) ?? []), `/proc/${id}/fdinfo/${number}`]);
    }
  }
  return descriptors;
}

/** Whether another program has the file open for writing, and so would go on writing to the old one. Only Linux tells. */
export function isOpenForWriting(realPath: string): boolean {
  if (process.platform !== 'linux') return false;
  if (!snapshot || performance.now() - snapshot.takenAt > FRESH_MILLISECONDS)
    snapshot = { descriptors: openDescriptors(), takenAt: performance.now() };
  const isWritable = (info: string): boolean =>
    /^flags:\s*\d*[12]$/m.test(attempt(() => readFileSync(info, 'latin1')) ?? '');
  return snapshot.descriptors.get(realPath)?.some(isWritable) ?? false;
}
