import { ECDH } from 'node:crypto';
import type { Facts } from '../codecs/codec.js';
import { isCard, isEmail, isIban, isPhone, isSsn } from './personal.js';
import { couldBeGenerated, isDense, looksRandom, wordShare, wordsOfName } from './randomness.js';

export type Check = (text: string, facts: Facts) => boolean;

const SETTING =
  /^(?:true|false|yes|no|on|off|null|nil|none|n\/a|undefined|unknown|empty|enabled|disabled|required|optional|default|deleted?|expired|invalid|include|omit|same-origin|anonymous|bearer|basic|digest|negotiate|ntlm|oauth2?|-?[01])$/i;
/** A type or a neighbouring column, as in a schema or a table's heading. */
const SCHEMA_WORD =
  /^(?:string|str|text|bool|boolean|int|integer|number|object|(?:var)?char(?:\(\d+\))?|username|email|token|password:?|passwort|kennwort)$/i;
const TIMESTAMP = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d[\d:.]*(?:Z|[+-][\d:]+)?)?$/;
const PATH = /^[.~]{0,2}\/(?:[A-Za-z_.-]+$|[\w.-]+\/[\w./ -]*$)|^[A-Z]:\\/;
/** Resource names, AWS signing scopes, Stripe's public ids, wallet addresses, Cosmos DB positions, special LLM tokens. */
const IDENTIFIER =
  /^(?:arn:|urn:|projects\/[\w-]+\/|[\w-]+\/\d{8}\/|pk_(?:live|test)_|iauth_|tok_(?:1\w{23}|visa\w*|mastercard\w*)$|0x[\da-fA-F]{40}$|\d+:-?\d+#\d|<\|.*\|>$|bytes:\\)/;
/** Values that are public by design. */
const PUBLIC_VALUE = new RegExp(
  `^(?:${[
    // Keys that their vendors publish in web pages, and PayPal's checkout and billing agreement ids
    /phc_\w{40}|sb_publishable_|pk-lf-|FLWPUBK[_-]|pk\.eyJ|pub[\da-f]{32}$|NRJS-/,
    /pk_sbox_|pkey_(?:test_)?[a-z\d]{19}$|public-token-(?:live|test)-|(?:SB-)?Mid-client-|(?:EC|BA)-[\dA-Z]{17}$/,
    // OAuth client ids
    /[\w-]+\.apps\.googleusercontent\.com$|Iv1\.[\da-f]{16}$|[IO]v23[a-z]{2}\w{14}$|amzn1\.application-oa2-client\./,
    // Public keys: RSA, P-256 and Ed25519 in DER, and SSH's
    /MI[GI][\w+/]{1,3}(?:MA0GCSqGSIb3DQEBAQUAA4|ANBgkqhkiG9w0BAQEFAAOC)|MFkwEwYHKoZIzj0CAQ|MCowBQYDK2V[uw]/,
    /AAAA(?:B3NzaC1|C3NzaC1|E2VjZHNh)|ssh-(?:rsa|ed25519) |-----BEGIN (?:[A-Z]+ )?PUBLIC KEY-/,
  ]
    .map(({ source }) => source)
    .join('|')})`,
);
/** A Kubernetes reference names a key of a secret, and S3 an object. */
const FILE_NAME = /^[\w./-]{1,200}\.(?:key|crt|pem|p12|jks|json|ya?ml|txt|env|png|jpe?g|gif|pdf|csv|zip|mp[34])$/;
/** A label or a validation message that a form shows beside its password field. */
const MESSAGE =
  /\b(?:passwords?|passwort|passe|contraseña|required|must|should|invalid|incorrect|wrong|enter|please|blank|missing|forgot|can't|cannot|doesn't|too (?:short|long|weak|common)|at least|(?:is|does|do) not)\b/i;

function isNotAValue(text: string): boolean {
  const isPath =
    PATH.test(text) && (!looksRandom(text) || /^\/(?:home|Users|tmp|var|opt|usr|mnt|app|work\w*)\//.test(text));
  return (
    isPath ||
    [SETTING, SCHEMA_WORD, TIMESTAMP, IDENTIFIER, PUBLIC_VALUE, FILE_NAME].some((pattern) => pattern.test(text))
  );
}

const isCode = (text: string): boolean =>
  /^[!@$:]?[A-Za-z_$][\w$]*(?:(?:\.|::|->)[A-Za-z_$][\w$]*)+$|[|&=]{2}.|[+?]\w+[+:]/.test(text) && !looksRandom(text);

const random: Check = (text, { role }) =>
  looksRandom(text) && !isNotAValue(text) && (role === 'cookie' || !/\s/.test(text));

/** In free text a name proves little, so the value has to convince too. */
const token: Check = (text, facts) => {
  if (facts.role === 'text') return random(text, facts) && !/[|&?]|=[^=]/.test(text);
  return text.length >= 6 && !/\s/.test(text) && !isNotAValue(text) && !/^-?\d+\.\d+(?:e-?\d+)?$/.test(text);
};

const opaque: Check = (text, facts) => {
  if (!token(text, facts) || /^\d{1,15}$/.test(text)) return false;
  return looksRandom(text) || (text.length >= 8 && /\d/.test(text)) || /^[\w-]{20,200}$/.test(text);
};

function isPasswordInText(text: string, quoted: boolean): boolean {
  if (text.length < 6 || /[^!-~]/.test(text) || isCode(text)) return false;
  if (looksRandom(text)) return true;
  if (/^[A-Za-z_]*(?:passw|pwd|secret$)[A-Za-z_]*\d?$/i.test(text)) return false;
  const isMixed = /[a-z]/i.test(text) && /\d|\w[!@#$%^*]/.test(text);
  return (
    isMixed || (text.length >= 12 && /^[A-Za-z]+$/.test(text) && (quoted || (isDense(text) && wordShare(text) < 0.5)))
  );
}

const password: Check = (text, { role, numeric, quoted = false }) => {
  if (isNotAValue(text) || text.length > 5000) return false;
  if (role === 'userinfo') return !/^(?:pass|pwd|port)$/i.test(text);
  if (role === 'text') return isPasswordInText(text, quoted);
  if (numeric) return /^\d{4,}$/.test(text);
  const isErrorCode = /^(?:TOO|NOT|INVALID|MISSING|REQUIRED)_[A-Z_]+$/.test(text);
  return text.length >= 3 && !isErrorCode && !(/\s/.test(text) && MESSAGE.test(text) && !looksRandom(text));
};

function isJwt(text: string): boolean {
  const header = Buffer.from(text.slice(0, text.indexOf('.')), 'base64url').toString('latin1');
  return /^\{[\s\S]*"(?:alg|typ|kid|enc)"[\s\S]*\}\s*$/.test(header);
}

/** What a rule's `value` can ask of a candidate. */
export const CHECKS = {
  any: () => true,
  password,
  token,
  opaque,
  random,
  generated: couldBeGenerated,
  dense: isDense,
  session: (text, facts) => token(text, facts) && !/^\d{1,15}$/.test(text),
  notUuid: (text, facts) => opaque(text, facts) && !/^[\da-f]{8}-[\da-f-]{27}$/i.test(text),
  notWords: (text) => !/^(?:[a-z]{1,15}[-_]){4,40}[a-z]{0,15}\d{0,4}$/.test(text),
  jwt: isJwt,
  code: (text, { role }) => /^\d{3,10}$/.test(text) && role !== 'text',
  account: (text) => /^\S{3,200}$/.test(text) && !isNotAValue(text),
  tracker: (text) =>
    text.length >= 8 &&
    (/\d{5}/.test(text) || looksRandom(text) || /\d.*\d/.test(text)) &&
    !/^\d\d-\w{3}-\d{4}$/.test(text),
  email: isEmail,
  phone: isPhone,
  card: isCard,
  ssn: isSsn,
  iban: isIban,
} satisfies Record<string, Check>;

export type CheckName = keyof typeof CHECKS;

/** Elasticsearch gives a key as base64 of its id and its secret. */
function isElasticKey(text: string): boolean {
  const [, id = '', secret = ''] = /^([\w-]{20}):([\w-]{22})$/.exec(Buffer.from(text, 'base64').toString()) ?? [];
  return looksRandom(id) && looksRandom(secret);
}

/** With the checks that are of use to one built-in rule only. */
export const BUILT_IN_CHECKS = { ...CHECKS, elastic: isElasticKey };

/** A point on the curve P-256, as web push uses for its public keys. */
function isPushKey(text: string): boolean {
  if (!/^B[\w+/-]{86}=?$/.test(text)) return false;
  try {
    return ECDH.convertKey(Buffer.from(text, 'base64'), 'prime256v1').length > 0;
  } catch {
    return false;
  }
}

/** The token for a product's "public API" is a secret. */
const MAY_BE_SECRET = /secret|private|pass|pwd|auth|access|session|apitoken/;
/** The word has to be about the key, as it is not in `public_repo_token`. */
const PUBLIC_NAME = /\b(?:publishable|hashed)\b|\bpublic(?: (?:api|app|client|signing|encryption))?(?: key| token|$)/;
/** Bundlers put these in the page. */
const PUBLIC_VARIABLE = /^(?:(?:NEXT|EXPO|NUXT)_)?PUBLIC_/;
const LABELLED_HASH = /^(?:sha(?:1|256|384|512)|SHA256|md5|MD5)(?::[\w+/:]{32,}=*|-[A-Za-z\d+/]{43,}=*)$/;
const COIN_NAME = /^(?:input|output|sell|buy|src|dst|dest|source|target|pay|reward|native|lp)_?token$/i;
const COIN_ADDRESS = /^(?:[1-9A-HJ-NP-Za-km-z]{42,44}|0x[\da-fA-F]{1,64}(?:::\w+)*|(?:ibc|factory)\/\S+)$/;
/** Standard base64 has no hyphen, dot or underscore, and the kind for URLs has no slash. */
const OBJECT_PATH = /^(?=.*[_.-])[a-z][\w.-]*(?:\/[\w.-]+)+$/;

/** Whether a value that has a credential's name is, taken together with that name, something else. */
export function isNoSecret({ name = '', role }: Facts, text: string): boolean {
  if (role === 'cookie') return false;
  const words = wordsOfName(name);
  const has = (word: RegExp): boolean => words.some((each) => word.test(each));
  return (
    ((PUBLIC_NAME.test(words.join(' ')) || PUBLIC_VARIABLE.test(name)) && !MAY_BE_SECRET.test(words.join(''))) ||
    (COIN_NAME.test(name) && COIN_ADDRESS.test(text)) ||
    (/^(?:account )?key$/.test(name) && OBJECT_PATH.test(text)) ||
    (LABELLED_HASH.test(text) && !has(/pass|pwd/)) ||
    isPushKey(text)
  );
}
