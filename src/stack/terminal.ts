// What a person at a terminal gets from the commands and from a running stack.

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

/** Passes each text on only the first time. */
export function once(tell: (text: string) => void): (text: string) => void {
  const told = new Set<string>();
  return (text) => {
    if (!told.has(text)) tell(text);
    told.add(text);
  };
}

/** One line that rewrites itself. Only a terminal shows it. */
export function showProgress(text: string): void {
  if (!process.stderr.isTTY) return;
  process.stderr.write(`\r\x1b[K${text.slice(0, (process.stderr.columns || 80) - 1)}`);
  progressShowing = true;
}

export function clearProgress(): void {
  if (progressShowing) process.stderr.write('\r\x1b[K');
  progressShowing = false;
}
