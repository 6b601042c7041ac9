// Prints the JSON Schema of the config, from the validator that the CLI uses.
import { toJsonSchema } from '@valibot/to-json-schema';
import { configSchema } from '../dist/project/config/schema.js';

console.log(JSON.stringify({ title: 'cassette.config', ...toJsonSchema(configSchema) }, null, 2));
