import { pretty } from '../../support/writing.js';

/** A cut file is the variables of a reel, so a body is the value of one. */
export default {
  'shop.cut.json': {
    write: ({ body }) => pretty({ ADDRESS: 'localhost:8080', REPLY: body.toString() }),
    read: ([{ REPLY }]) => ({ body: Buffer.from(REPLY), lengths: [] }),
    lacks: ['interactions'],
  },
};
