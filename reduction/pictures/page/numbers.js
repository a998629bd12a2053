// Exact fractions of big integers, as [numerator, denominator]. None is negative, and no float is ever compared.

const ZERO = [0n, 1n];
const LEAST_DIGITS = 5;
const EXACT_DIGITS = 12; // a decimal of up to so many digits is written in full
const LONGEST_FRACTION = 24; // characters. A longer one is not shown beside its decimal.

// Reads "11/2", "5.5" or "5,5". Returns null for anything else, and for "1,000", which can be read in two ways.
function parseNumber(text) {
  if (/^[1-9]\d{0,2},\d{3}$/.test(text.trim())) return null;
  const fraction = /^(\d+)\s*\/\s*(0*[1-9]\d*)$/.exec(text.trim());
  if (fraction) return reduced(BigInt(fraction[1]), BigInt(fraction[2]));
  const decimal = /^(?=[.,]?\d)(\d*)[.,]?(\d*)$/.exec(text.trim());
  return decimal && reduced(BigInt(decimal[1] + decimal[2]), 10n ** BigInt(decimal[2].length));
}

function reduced(numerator, denominator) {
  let [divisor, rest] = [numerator, denominator];
  while (rest) [divisor, rest] = [rest, divisor % rest];
  return [numerator / divisor, denominator / divisor];
}

const plus = ([a, b], [c, d]) => reduced(a * d + c * b, b * d);
const times = ([a, b], [c, d]) => reduced(a * c, b * d);
const over = (number, [c, d]) => times(number, [d, c]);
const isAbove = ([a, b], [c, d]) => a * d > c * b;
const greater = (one, other) => (isAbove(one, other) ? one : other);
const fractionText = ([a, b]) => (b === 1n ? `${a}` : `${a}/${b}`);

// Rounds to at least so many significant digits. Returns the decimal, and whether it is exact.
function rounded([a, b], digits) {
  const places = Math.max(0, digits - (`${a}`.length - `${b}`.length));
  const scaled = a * 10n ** BigInt(places);
  const figures = `${(2n * scaled + b) / (2n * b)}`.padStart(places + 1, "0");
  const whole = figures.slice(0, figures.length - places);
  const decimals = figures.slice(whole.length).replace(/0+$/, "");
  return { text: decimals ? `${whole}.${decimals}` : whole, isExact: scaled % b === 0n };
}

// Returns how many digits show no two of these numbers as equal, unless they are.
function digitsToTellApart(numbers) {
  const different = new Set(numbers.map(fractionText)).size;
  let digits = LEAST_DIGITS;
  while (new Set(numbers.map((number) => rounded(number, digits).text)).size < different) {
    digits += Math.ceil(digits / 10);
  }
  return digits;
}

// Writes "1.1012", or "≈0.33333" if that is rounded.
function decimalText(number, digits = LEAST_DIGITS) {
  const { text, isExact } = rounded(number, digits);
  return isExact ? text : `≈${text}`;
}

// Writes the decimal, and behind one that is rounded, the fraction: "≈0.33333 (1/3)".
function numberText(number, digits = LEAST_DIGITS) {
  const fraction = fractionText(number);
  const needsNoFraction = rounded(number, digits).isExact || fraction.length > LONGEST_FRACTION;
  return decimalText(number, digits) + (needsNoFraction ? "" : ` (${fraction})`);
}

// Writes the number so that `parseNumber` gives it back.
function exactText(number) {
  const { text, isExact } = rounded(number, EXACT_DIGITS);
  return isExact ? text : fractionText(number);
}
