import { get, has, items } from '../../document/node.js';
import type { Recorder } from '../../model/recorder.js';
import { comparing, WHOLE_URL } from '../matching.js';
import { readVcrpy, VCRPY_QUERY, vcrpyInteraction } from '../vcrpy/index.js';

/** VCR.py's requests and responses in two lists, paired by position. */
export const langchain: Recorder = {
  id: 'langchain',
  matcher: comparing("LangChain's VCR.py", [...WHOLE_URL, 'body'], VCRPY_QUERY),
  listsValues: true,
  recognise: ({ roots: [root] }) => has(root, 'responses') && has(items(get(root, 'requests'))[0], 'uri', 'method'),
  interactions: ({ roots }) =>
    roots.flatMap((root) => {
      const responses = items(get(root, 'responses'));
      return items(get(root, 'requests')).map((request, index) => vcrpyInteraction(request, responses[index]));
    }),
  read: readVcrpy,
};
