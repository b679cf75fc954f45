import type { View } from '../protocol.ts';
import { byId, freshContext, setText } from './dom.ts';

/** At five samples a second, half a minute. */
const SAMPLES = 150;
/** Metres of tracking error that fill its strip. */
const FULL_ERROR = 0.03;
const COLOURS = ['#1f6feb', '#0c8599', '#e8790c'];

const history: number[][] = [];

/** Adds a sample of speed, turn rate and tracking error, and draws each in a strip of its own. */
export function plot({ robot, setup }: View): void {
  const { v = 0, w = 0, error = 0 } = robot ?? {};
  if (history.push([v / setup.maxSpeed, w / setup.maxTurnRate, error / FULL_ERROR]) > SAMPLES)
    history.shift();
  setText('speed-now', `${Math.abs(v) < 0.005 ? '0.00' : v.toFixed(2)} m/s`);
  setText('turn-now', `${w.toFixed(2)} rad/s`);
  setText('error-now', `${(100 * error).toFixed(1)} cm`);
  const canvas = byId('plot', HTMLCanvasElement);
  const context = freshContext(canvas);
  const [width, strip] = [canvas.clientWidth, canvas.clientHeight / 3];
  COLOURS.forEach((colour, k) => {
    const [zero, span] = k === 1 ? [1.5 * strip, 0.45 * strip] : [(k + 0.8) * strip, 0.7 * strip];
    context.fillStyle = '#e3e6eb';
    context.fillRect(0, zero, width, 1);
    context.beginPath();
    history.forEach((sample, i) =>
      context.lineTo(
        (width * (SAMPLES - history.length + i)) / (SAMPLES - 1),
        zero - span * Math.min(1.1, sample[k]),
      ),
    );
    Object.assign(context, { strokeStyle: colour, lineWidth: 1.5 }).stroke();
  });
}
