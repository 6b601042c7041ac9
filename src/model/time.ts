const ISO = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|GMT|UTC|[+-]\d\d:?\d\d)?)?$/i;
const HTTP_DATE = /^(?:[A-Z][a-z]{2}, )?\d\d? [A-Z][a-z]{2} \d{4} \d\d:\d\d:\d\d (?:GMT|UTC|[+-]\d{4})$/;

const valid = (date: Date): Date | undefined => (Number.isNaN(date.getTime()) ? undefined : date);

/** Reads ISO 8601, with a space or a T, and HTTP dates. A time with no zone is UTC, so that every machine agrees. */
export function parseTime(text: string): Date | undefined {
  if (HTTP_DATE.test(text)) return valid(new Date(text));
  const [, day, time = '00:00', zone = 'Z'] = ISO.exec(text) ?? [];
  // Date would take 30 February for a day in March.
  if (!day || !valid(new Date(day))?.toISOString().startsWith(day)) return undefined;
  return valid(new Date(`${day}T${time}${/^[+-]/.test(zone) ? zone : 'Z'}`));
}
