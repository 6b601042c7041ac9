import { betamax } from '../../recorders/betamax/write.js';
import { filmreel } from '../../recorders/filmreel/write.js';
import { goVcr } from '../../recorders/go-vcr/write.js';
import { govcr } from '../../recorders/govcr/write.js';
import { grpcvcr } from '../../recorders/grpcvcr/write.js';
import { har } from '../../recorders/har/write.js';
import { nock } from '../../recorders/nock/write.js';
import { polly } from '../../recorders/polly/write.js';
import { reel } from '../../recorders/reel/write.js';
import { rubyVcr } from '../../recorders/ruby-vcr/write.js';
import { vcrpy } from '../../recorders/vcrpy/write.js';
import type { TargetId } from '../../recorders/writing/choices.js';
import type { Target } from '../../recorders/writing/target.js';

export const TARGETS: Record<TargetId, Target> = {
  reel,
  vcrpy,
  'ruby-vcr': rubyVcr,
  'go-vcr': goVcr,
  govcr,
  har,
  polly,
  nock,
  betamax,
  grpcvcr,
  filmreel,
};
