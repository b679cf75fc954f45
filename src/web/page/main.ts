import { bearing, type Point } from '../../math/pose.ts';
import type { Command, Triple, View } from '../protocol.ts';
import { Camera } from './camera.ts';
import { byId, onClick, setText } from './dom.ts';
import { watchDriving } from './driving.ts';
import { watchGestures } from './gestures.ts';
import { Grids } from './grids.ts';
import { Link } from './link.ts';
import { drawOverlay } from './overlay.ts';
import { Panel } from './panel.ts';
import { plot } from './plot.ts';

/** The trail keeps so many points, at least so many metres apart. */
const TRAIL_POINTS = 3000;
const TRAIL_SPACING = 0.03;
const MAX_WAYPOINTS = 100;

const [floor, canvas] = [byId('floor', HTMLCanvasElement), byId('overlay', HTMLCanvasElement)];
const camera = new Camera(canvas);
const grids = new Grids();
const trail: number[] = [];
let view: View | undefined;
let dragged: Triple | undefined;
let frame = 0;

const send = (command: Command): void => link.send(command);
const tool = (): string | undefined =>
  document.querySelector<HTMLInputElement>('input[name=tool]:checked')?.value;
const panel = new Panel(send, redraw);
const letGo = watchDriving(send, () => view?.status?.mood === 'stopped');
const link = new Link({
  onView(changes) {
    if (changes.session && changes.session !== view?.session) startOver();
    // The first message holds every part.
    view = { ...view, ...changes } as View;
    if (changes.robot) extendTrail(changes.robot.pose);
    panel.show(view, changes);
    redraw();
  },
  onTile(header, cells) {
    grids.put(header, cells);
    redraw();
  },
  onConnection(connected) {
    panel.setConnected(connected);
    letGo();
  },
});

function startOver(): void {
  grids.clear();
  trail.length = panel.waypoints.length = 0;
  camera.isFitting = true;
}

function extendTrail([x, y]: Triple): void {
  const step = Math.hypot(x - (trail.at(-2) ?? Infinity), y - (trail.at(-1) ?? Infinity));
  // A new pose is no drive.
  if (step > 1) trail.length = 0;
  if (step > TRAIL_SPACING && trail.push(x, y) > 2 * TRAIL_POINTS) trail.splice(0, 2);
}

function redraw(): void {
  frame ||= requestAnimationFrame(() => {
    frame = 0;
    const corners = camera.isFitting && grids.corners();
    if (corners) camera.fit(corners);
    grids.draw(floor, camera);
    if (view)
      drawOverlay(canvas, camera, view, {
        trail,
        drafts: dragged ? [...panel.waypoints, dragged] : panel.waypoints,
      });
    setText('scale', `${camera.scaleBarMetres} m`);
    byId('scale', HTMLElement).style.width = `${camera.scaleBarMetres * camera.scale}px`;
    canvas.dataset.view = camera.key;
  });
}

/** A click gives no heading: a goal then faces away from where the robot comes from, and a pose keeps the robot's. */
function toPose(place: Point, yaw?: number): Triple {
  const [x, y, heading] = (tool() === 'waypoint' ? panel.waypoints.at(-1) : undefined) ??
    view?.robot?.pose ?? [place.x, place.y, 0];
  return [
    place.x,
    place.y,
    yaw ?? (tool() === 'pose' || tool() === 'carry' ? heading : bearing({ x, y }, place)),
  ];
}

watchGestures(
  canvas,
  camera,
  {
    isPanning: () => tool() === 'pan',
    preview(place, yaw) {
      dragged = place && tool() !== 'obstacle' ? toPose(place, yaw) : undefined;
      redraw();
    },
    place(place, yaw) {
      const [type, pose] = [tool(), toPose(place, yaw)];
      const robot = byId('recipient', HTMLSelectElement).value;
      if (type === 'goal') send(robot ? { type: 'send', robot, pose } : { type: 'go', poses: [pose] });
      if (type === 'pose' || type === 'carry') send({ type, pose });
      if (type === 'obstacle') send({ type, ...place });
      if (type === 'waypoint' && panel.waypoints.length < MAX_WAYPOINTS) panel.waypoints.push(pose);
      panel.showWaypoints();
    },
  },
  redraw,
);

onClick('fit', () => {
  camera.isFitting = true;
  redraw();
});
// On a phone a stray touch must not send the robot off.
if (matchMedia('(pointer: coarse)').matches) byId('tool-pan', HTMLInputElement).checked = true;
new ResizeObserver(redraw).observe(canvas);
setInterval(() => {
  if (view && !view.simulation?.paused) plot(view);
  redraw();
}, 200);
