export const OK = 0;
export const FAILED = 1;
export const BAD_INPUT = 2;

let progressShowing = false;

/** A line for the person, on standard error. */
export function say(text: string): void {
  clearProgress();
  console.error(text);
}

export function warn(text: string): void {
  say(`warning: ${text}`);
}

/** One line that rewrites itself. Only a terminal shows it. */
export function showProgress(text: string): void {
  if (!process.stderr.isTTY) return;
  process.stderr.write(`\r\x1b[K${text.slice(0, (process.stderr.columns || 80) - 1)}`);
  progressShowing = true;
}

export function progressBar(share: number): string {
  const filled = Math.round(20 * Math.min(1, Math.max(0, share || 0)));
  return '█'.repeat(filled) + '░'.repeat(20 - filled);
}

/** The command's result on standard output: one JSON object, or else text. */
export function printResult(flags: { readonly json?: boolean }, result: object, text: string): void {
  clearProgress();
  console.log(flags.json ? JSON.stringify(result) : text);
}

export function round(value: number, digits: number): number {
  return Number(value.toFixed(digits));
}

function clearProgress(): void {
  if (progressShowing) process.stderr.write('\r\x1b[K');
  progressShowing = false;
}
