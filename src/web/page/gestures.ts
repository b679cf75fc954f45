import { bearing, distance, interpolatePoints, type Point } from '../../math/pose.ts';
import type { Camera } from './camera.ts';

/** A shorter drag, in pixels, is a click. */
const DRAG = 8;

export interface Placing {
  /** Whether one finger or the left button pans instead. */
  isPanning(): boolean;
  /** `yaw` is undefined for a click. With no place, the placing was given up. */
  preview(place?: Point, yaw?: number): void;
  place(place: Point, yaw?: number): void;
}

/** Dragging places a pose, as in RViz. The wheel and a pinch zoom; the other buttons and two fingers pan. */
export function watchGestures(
  canvas: HTMLCanvasElement,
  camera: Camera,
  placing: Placing,
  onChange: () => void,
): void {
  const pointers = new Map<number, Point>();
  let start: Point | undefined;
  const at = ({ offsetX: x, offsetY: y }: MouseEvent): Point => ({ x, y });
  const yawTo = (from: Point, to: Point): number | undefined =>
    distance(from, to) < DRAG ? undefined : bearing(camera.toMap(from), camera.toMap(to));
  const giveUp = (): void => {
    start = undefined;
    placing.preview();
  };

  canvas.addEventListener('pointerdown', (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, at(event));
    if (pointers.size > 1 || event.button !== 0 || event.shiftKey || placing.isPanning()) return giveUp();
    start = at(event);
    placing.preview(camera.toMap(start));
  });
  canvas.addEventListener('pointermove', (event) => {
    const [before, now] = [pointers.get(event.pointerId), at(event)];
    if (!before) return;
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    pointers.set(event.pointerId, now);
    if (start) return placing.preview(camera.toMap(start), yawTo(start, now));
    if (other)
      camera.move(
        interpolatePoints(before, other, 0.5),
        interpolatePoints(now, other, 0.5),
        distance(now, other) / distance(before, other) || 1,
      );
    else camera.move(before, now);
    onChange();
  });
  for (const ending of ['pointerup', 'pointercancel'] as const) {
    canvas.addEventListener(ending, (event) => {
      pointers.delete(event.pointerId);
      if (start && ending === 'pointerup') placing.place(camera.toMap(start), yawTo(start, at(event)));
      giveUp();
    });
  }
  canvas.addEventListener('contextmenu', (event) => event.preventDefault());
  canvas.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      giveUp();
      camera.move(at(event), at(event), Math.exp(-event.deltaY / (event.deltaMode ? 15 : 500)));
      onChange();
    },
    { passive: false },
  );
}
