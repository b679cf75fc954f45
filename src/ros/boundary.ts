/** The log line for an exception that a callback let out. */
export function describeFailure(error: unknown): string {
  return `Internal error, please report it: ${error instanceof Error ? (error.stack ?? error.message) : String(error)}`;
}
