import { openProject } from '../project/project.js';
import { envelope } from '../report/json.js';
import { rulesText } from '../report/text.js';
import { rulesOf } from '../scan/policy.js';
import { EXIT, type Outcome } from './command.js';

export async function runRules({ format, config }: { format: string; config?: string }): Promise<Outcome> {
  const rules = rulesOf((await openProject({ config })).policy);
  const listed = rules.map((rule) => ({ id: rule.id, class: rule.class, description: rule.description }));
  return { status: EXIT.done, stdout: format === 'json' ? envelope({ rules: listed }) : rulesText(rules) };
}
