import { clamp } from '../../math/pose.ts';
import type { Command } from '../protocol.ts';
import { byId } from './dom.ts';

/** Forward and left, by the key's place on the keyboard. */
const KEYS: Partial<Record<string, readonly [number, number]>> = {
  KeyW: [1, 0],
  ArrowUp: [1, 0],
  KeyS: [-0.6, 0],
  ArrowDown: [-0.6, 0],
  KeyA: [0, 1],
  ArrowLeft: [0, 1],
  KeyD: [0, -1],
  ArrowRight: [0, -1],
};
/** Milliseconds between commands. The server stops the robot when it misses a few. */
const REPEAT = 50;

/** Drives while a key or the stick is held, and only while the page is in front. Gives a function that lets go of both. */
export function watchDriving(send: (command: Command) => void, isStopped: () => boolean): () => void {
  const held = new Set<string>();
  const [pad, knob] = [byId('stick', HTMLElement), byId('knob', HTMLElement)];
  let stick: readonly [number, number] | undefined;
  let wasDriving = false;

  const update = (): void => {
    // A key held during an emergency stop must not drive when that is released.
    if (isStopped()) {
      held.clear();
      stick = undefined;
    }
    const inputs = [...[...held].map((code) => KEYS[code]), stick];
    const [forward, left] = [0, 1].map((axis) =>
      clamp(
        inputs.reduce((sum, input) => sum + (input?.[axis] ?? 0), 0),
        -1,
        1,
      ),
    );
    const driving = forward !== 0 || left !== 0;
    if (!driving && !wasDriving) return;
    send({ type: 'drive', forward, left });
    wasDriving = driving;
    knob.style.translate = `${-30 * left}px ${-30 * forward}px`;
  };
  const letGo = (): void => {
    held.clear();
    stick = undefined;
    update();
  };
  const moveStick = ({ clientX, clientY }: PointerEvent): void => {
    const { x, y, width } = pad.getBoundingClientRect();
    const share = (offset: number): number =>
      Math.abs(offset) < width / 14 ? 0 : clamp(offset / (0.4 * width), -1, 1);
    stick = [share(y + width / 2 - clientY), share(x + width / 2 - clientX)];
  };

  addEventListener('keydown', (event) => {
    // With a modifier down, the key's release may never be reported.
    if (event.ctrlKey || event.metaKey || event.altKey) return letGo();
    if (!KEYS[event.code] || event.target instanceof HTMLSelectElement) return;
    event.preventDefault();
    if (event.repeat) return;
    held.add(event.code);
    update();
  });
  addEventListener('keyup', ({ code }) => held.delete(code) && update());
  pad.addEventListener('pointerdown', (event) => {
    pad.setPointerCapture(event.pointerId);
    moveStick(event);
  });
  pad.addEventListener('pointermove', (event) => stick && moveStick(event));
  pad.addEventListener('lostpointercapture', letGo);
  for (const leaving of ['blur', 'pagehide', 'contextmenu']) addEventListener(leaving, letGo);
  document.addEventListener('visibilitychange', letGo);
  setInterval(update, REPEAT);
  return letGo;
}
