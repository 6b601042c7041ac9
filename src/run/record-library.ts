import type { ContentOptions } from './content.js';
import { projectFor } from './content.js';
import type { RecordSettings } from './record.js';
import type { RunningServer } from './serve-session.js';

export interface RecordOptions extends RecordSettings, Omit<ContentOptions, 'fileName'> {}

/** Starts a server that records into a file or a folder, as `cassette record` does. Its code is loaded only now. */
export async function recordCassette(path: string, options: RecordOptions = {}): Promise<RunningServer> {
  const { startRecording } = await import('./record.js');
  return startRecording(path, options, projectFor(options));
}
