// How rcl_yaml_param_parser types a value without quotes. It follows neither YAML 1.1 nor 1.2, but C's strtoll and strtod.

const TRUE = /^(y|Y|yes|Yes|YES|true|True|TRUE|on|On|ON)$/;
const FALSE = /^(n|N|no|No|NO|false|False|FALSE|off|Off|OFF)$/;
const OCTAL = /^0[0-7]*$/;
const DECIMAL = /^(\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const HEXADECIMAL = /^0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d+))?$/i;
/** The smallest double of full precision. Below it, strtod reports an error. */
const SMALLEST = 2.2250738585072014e-308;

export function rclValue(text: string): boolean | number | string {
  if (TRUE.test(text) || FALSE.test(text)) return TRUE.test(text);
  if (/^\.(nan|NaN|NAN)$/.test(text)) return NaN;
  const unsigned = text.replace(/^\s*[+-]?/, '');
  const size = magnitudeOf(unsigned);
  if (size === undefined) return text;
  return /^\s*-/.test(text) && !/^0+$/.test(unsigned) ? -size : size;
}

function magnitudeOf(text: string): number | undefined {
  if (/^\.(inf|Inf|INF)$/.test(text) || /^inf(inity)?$/i.test(text)) return Infinity;
  if (/^nan(\(\w*\))?$/i.test(text)) return NaN;
  if (OCTAL.test(text) && parseInt(text, 8) < 2 ** 63) return parseInt(text, 8);
  const hexadecimal = HEXADECIMAL.exec(text);
  if (hexadecimal) {
    const [, whole, fraction = '', exponent = '0'] = hexadecimal;
    const digits = parseInt(whole + fraction, 16);
    return ifInRange(digits * 2 ** (Number(exponent) - 4 * fraction.length), digits === 0);
  }
  const decimal = DECIMAL.exec(text);
  return decimal ? ifInRange(Number(text), !/[1-9]/.test(decimal[1])) : undefined;
}

function ifInRange(size: number, isZero: boolean): number | undefined {
  return isZero ? 0 : size >= SMALLEST && size < Infinity ? size : undefined;
}
