// `toISOString` costs as much as the rest of a record, so the usual years are done by arithmetic.

const DAY = 86_400_000
const YEAR_10000 = 253_402_300_800_000

const digit = (whole: number, place: number): number => 0x30 + (((whole / place) | 0) % 10)

/** A time as ISO 8601 in UTC, or `Invalid Date`. */
export const isoText = (time: number): string => {
  if (!(Number.isInteger(time) && time >= 0 && time < YEAR_10000)) {
    const date = new Date(time)
    return Number.isNaN(date.getTime()) ? 'Invalid Date' : date.toISOString()
  }
  const days = (time / DAY) | 0
  const millis = (time - days * DAY) | 0
  // Counted in quarter days from 1 March of the year 0, so that a leap day ends its year.
  const quarters = 4 * (days + 719_468) + 3
  const inCentury = (quarters % 146_097) | 3
  const inYear = (inCentury % 1461) >> 2
  const sinceMarch = ((5 * inYear + 2) / 153) | 0
  const isNextYear = sinceMarch >= 10
  const year = ((quarters / 146_097) | 0) * 100 + ((inCentury / 1461) | 0) + (isNextYear ? 1 : 0)
  const month = sinceMarch + (isNextYear ? -9 : 3)
  const day = inYear - (((153 * sinceMarch + 2) / 5) | 0) + 1
  const hour = (millis / 3_600_000) | 0
  const minute = ((millis / 60_000) | 0) % 60
  const inMinute = millis % 60_000
  // prettier-ignore
  return String.fromCharCode(
    digit(year, 1000), digit(year, 100), digit(year, 10), digit(year, 1), 0x2d,
    digit(month, 10), digit(month, 1), 0x2d, digit(day, 10), digit(day, 1), 0x54,
    digit(hour, 10), digit(hour, 1), 0x3a, digit(minute, 10), digit(minute, 1), 0x3a,
    digit(inMinute, 10_000), digit(inMinute, 1000), 0x2e,
    digit(inMinute, 100), digit(inMinute, 10), digit(inMinute, 1), 0x5a
  )
}
