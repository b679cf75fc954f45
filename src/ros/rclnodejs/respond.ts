/** Milliseconds between tries. Each one that fails blocks for a tenth of a second, so they are few. */
const RETRY_AFTER = [250, 500, 1000, 2000, 4000];

/**
 * Sends a service's response. A new client's request can arrive before Fast DDS has found the way back to it. Sending then
 * throws, and the client would wait for ever, so it is tried again. `later` runs a callback after some milliseconds.
 */
export function respondPatiently(
  send: () => void,
  later: (callback: () => void, milliseconds: number) => void,
  onGivingUp: () => void,
  delays: readonly number[] = RETRY_AFTER,
): void {
  try {
    send();
  } catch (error) {
    if (!String(error).includes('client will not receive response')) throw error;
    if (delays.length === 0) onGivingUp();
    else later(() => respondPatiently(send, later, onGivingUp, delays.slice(1)), delays[0]);
  }
}
