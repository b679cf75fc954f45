import { clearProgress } from '../../stack/terminal.ts';

export { BAD_INPUT, FAILED, OK, say, showProgress, warn } from '../../stack/terminal.ts';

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
