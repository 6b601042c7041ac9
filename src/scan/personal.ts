export const digitsOf = (text: string): string => text.replace(/\D/g, '');

/** Reserved for examples and tests, or used as if they were. */
const TEST_DOMAIN =
  /[@.]example\.(?:\w+|com?\.\w\w)$|\.(?:test|example|invalid|localhost|localdomain|tld)$|@(?:test(?:ing|mail)?|fake(?:e?mail)?|dummy|foo|bar|foobar|nowhere|mailinator|(?:my|your|some)?domain|(?:your|some)(?:company|site))\.\w+$/i;
/** Mailboxes of a role, a machine or nobody */
const ROLE_ADDRESS =
  /^(?:git|hg|root|admin(?:istrator)?|(?:web|post|host)master|abuse|security|privacy|legal|support|help(?:desk)?|info|contact|hello|sales|billing|press|jobs|careers|team|office|service|feedback|marketing|news(?:letter)?|notifications?|alerts?|api|dev(?:elopers?)?|ops|opensource|bot|actions?|mailer-daemon|test(?:er|user)?\d{0,3}|user\d{0,3}|foo|bar|someone|nobody|you|example)@|(?<![a-z])(?:no[_.-]?reply|do[_.-]?not[_.-]?reply)(?![a-z])|\.gserviceaccount\.com$|@(?:lists\.|googlegroups\.com$|(?:group|resource)\.(?:v\.)?calendar\.google\.com$)/i;
const FILE_EXTENSION =
  /\.(?:png|jpe?g|gif|svg|webp|avif|ico|bmp|css|scss|[cm]?js|[jt]sx|ts|json|map|html?|xml|ya?ml|txt|pdf|woff2?|ttf|mp[34]|webm|gz|tgz|lock|service|patch)$/i;

/** OData's annotations and SSH's algorithm names */
const NOT_A_MAILBOX = /@(?:odata\.|(?:microsoft\.graph|OData\.Community)\.)|[\d-].*@(?:openssh\.com|libssh\.org)$/;

export const isEmail = (text: string): boolean =>
  !NOT_A_MAILBOX.test(text) && !TEST_DOMAIN.test(text) && !FILE_EXTENSION.test(text) && !ROLE_ADDRESS.test(text);

export function isPhone(text: string): boolean {
  const digits = digitsOf(text.replace(/\s?(?:x|ext\.?)\s?\d+$/i, ''));
  if (!/^\+?[\d ().-]+(?:(?:x|ext\.?)\s?\d+)?$/i.test(text) || digits.length < 7 || digits.length > 15) return false;
  // 555-01xx is set aside for fiction.
  return !/55501\d\d$|^1?(\d)\1+$/.test(digits) && !/^\d{4}-\d\d-\d\d$/.test(text);
}

export function luhnRemainder(digits: string): number {
  const doubled = (digit: number): number => (digit > 4 ? digit * 2 - 9 : digit * 2);
  return (
    [...digits].reverse().reduce((sum, digit, index) => sum + (index % 2 ? doubled(Number(digit)) : Number(digit)), 0) %
    10
  );
}

/** Card stand-ins start with this. */
export const CARD_STAND_IN = '400000000';

const ISSUERS = /^(?:4\d{15}|4\d{18}|5[1-5]\d{14}|2[2-7]\d{14}|3[47]\d{13}|3[068]\d{12}|35\d{14}|6[0245]\d{14})$/;

export function isCard(text: string): boolean {
  const digits = text.replace(/[ -]/g, '');
  return ISSUERS.test(digits) && luhnRemainder(digits) === 0 && !digits.startsWith(CARD_STAND_IN);
}

export const isSsn = (text: string): boolean => /^(?!000|666|9)\d{3}[- ]?(?!00)\d\d[- ]?(?!0000)\d{4}$/.test(text);

export function ibanRemainder(iban: string): number {
  const rotated = iban.slice(4) + iban.slice(0, 4);
  return [...rotated].reduce((rest, symbol) => Number(`${rest}${Number.parseInt(symbol, 36)}`) % 97, 0);
}

const IBAN_COUNTRIES: Record<number, string> = {
  15: 'NO',
  16: 'BE',
  18: 'DK FI FO GL NL SD',
  19: 'MK SI',
  20: 'AT BA EE KZ LT LU MN XK',
  21: 'CH HR LI LV',
  22: 'BG BH CR DE GB GE IE ME RS VA',
  23: 'AE GI IL IQ OM TL',
  24: 'AD CZ ES MD PK RO SA SE SK TN VG',
  25: 'LY PT ST',
  26: 'IS TR',
  27: 'FR GR IT MC MR SM',
  28: 'AL AZ BY CY DO GT HU LB PL SV',
  29: 'BR EG PS QA UA',
  30: 'JO KW MU',
  31: 'MT SC',
  32: 'LC',
};

export function isIban(text: string): boolean {
  const iban = text.replaceAll(' ', '');
  const fitsCountry = IBAN_COUNTRIES[iban.length]?.split(' ').includes(iban.slice(0, 2)) ?? false;
  return fitsCountry && ibanRemainder(iban) === 1 && !/^.{4}0{10}/.test(iban);
}
