import type { Flat, Triple, View } from '../protocol.ts';
import type { Camera } from './camera.ts';
import { freshContext } from './dom.ts';
import { LAYERS, type LayerName } from './layers.ts';

/** What the page knows by itself. */
export interface Local {
  readonly trail: Flat;
  /** Waypoints not yet sent, and a pose that is being dragged. */
  readonly drafts: readonly Triple[];
}

const GOAL = '#1a9850';
const TEAMMATE = '#7a5230';
const UNSAFE = '#f0a8a0';

/** Draws all that moves. */
export function drawOverlay(canvas: HTMLCanvasElement, camera: Camera, view: View, local: Local): void {
  const context = freshContext(canvas);
  camera.apply(context);
  context.lineCap = context.lineJoin = 'round';
  const pen = new Pen(context, 1 / camera.scale);
  const radius = Math.max(view.setup.radius, 6 / camera.scale);
  const layer = (name: LayerName, draw: (colour: string) => void): void => {
    if (LAYERS[name].on) draw(LAYERS[name].colour);
  };
  const { robot, truth, uncertainty, doubt } = view;

  layer('graph', (colour) => {
    pen.lines(view.graph.loops, GOAL, 1, true);
    pen.lines(view.graph.steps, colour, 1, true);
    pen.dots(view.graph.steps, colour, 4);
  });
  layer('frontiers', (colour) => pen.dots(view.exploration.frontiers, colour, 4, 4));
  layer('route', (colour) => {
    pen.lines(view.exploration.route, colour, 1.5, true);
    pen.dots(view.exploration.route, colour, 7);
  });
  layer('trail', (colour) => pen.lines(local.trail, colour, 1.5));
  layer('obstacles', (colour) => pen.lines(view.obstacles, colour, 2, true));
  layer('plan', (colour) => pen.lines(ahead(view), colour, 2.5));
  layer('scan', (colour) => pen.dots(view.scan, colour, 3));
  for (const goal of [...view.goals, ...endOf(view)]) pen.body(goal, radius, GOAL, '#1a985022');
  for (const draft of local.drafts) pen.body(draft, radius, LAYERS.plan.colour, '#1f6feb22');
  layer('particles', (colour) => pen.dots(view.particles, colour, 2, 3));
  layer('candidates', (colour) => {
    pen.lines(view.candidates.unsafe, UNSAFE, 1, true);
    pen.lines(view.candidates.safe, colour, 1, true);
  });
  layer('choice', (colour) => pen.lines(view.choice, colour, 3));
  if (truth) layer('truth', (colour) => pen.body(truth, radius + 3 / camera.scale, colour, 'transparent', 1));
  for (const { name, pose } of view.teammates) {
    if (pose) pen.body(pose, radius, TEAMMATE, '#ffffffaa');
    if (pose) pen.label(pose, radius, name, TEAMMATE);
  }
  layer('hypotheses', (colour) => {
    const poses = doubt?.hypotheses ?? [];
    for (let i = 0; i < poses.length; i += 3)
      pen.body([poses[i], poses[i + 1], poses[i + 2]], 1.3 * radius, colour, `${colour}33`);
  });
  // A robot that does not know where it is has no place on the map.
  if (doubt) return;
  if (robot) layer('robot', (colour) => pen.body(robot.pose, radius, colour, '#ffffffaa'));
  if (robot && uncertainty) layer('uncertainty', (colour) => pen.ellipse(robot.pose, uncertainty, colour));
}

/** The path from where the robot first comes close to it. */
function ahead({ plan, robot }: View): Flat {
  const passed = robot
    ? plan.findIndex(
        (x, i) => i % 2 === 0 && Math.hypot(x - robot.pose[0], plan[i + 1] - robot.pose[1]) < 0.1,
      )
    : 0;
  return plan.slice(Math.max(0, passed));
}

/** A goal that someone else gave shows only as the end of the path. */
function endOf({ goals, plan }: View): Triple[] {
  const [beforeX, beforeY, x, y] = plan.slice(-4);
  return goals.length === 0 && plan.length >= 4 ? [[x, y, Math.atan2(y - beforeY, x - beforeX)]] : [];
}

/** Positions are in metres, and widths in pixels. */
class Pen {
  readonly #context: CanvasRenderingContext2D;
  readonly #pixel: number;

  constructor(context: CanvasRenderingContext2D, pixel: number) {
    this.#context = context;
    this.#pixel = pixel;
  }

  /** One line through all the points, or one for each pair. */
  lines(points: Flat, colour: string, width: number, inPairs = false): void {
    const context = this.#context;
    context.beginPath();
    for (let i = 0; i < points.length; i += 2)
      context[i === 0 || (inPairs && i % 4 === 0) ? 'moveTo' : 'lineTo'](points[i], points[i + 1]);
    this.#stroke(colour, width);
  }

  dots(points: Flat, colour: string, size: number, stride = 2): void {
    const side = size * this.#pixel;
    this.#context.fillStyle = colour;
    for (let i = 0; i < points.length; i += stride)
      this.#context.fillRect(points[i] - side / 2, points[i + 1] - side / 2, side, side);
  }

  body([x, y, yaw]: Triple, radius: number, colour: string, fill: string, width = 2): void {
    const context = this.#context;
    context.beginPath();
    context.arc(x, y, radius, yaw, yaw + 2 * Math.PI);
    context.fillStyle = fill;
    context.fill();
    context.lineTo(x, y);
    this.#stroke(colour, width);
  }

  label([x, y]: Triple, radius: number, text: string, colour: string): void {
    const context = this.#context;
    context.save();
    context.translate(x + radius, y + radius);
    context.scale(this.#pixel, -this.#pixel);
    Object.assign(context, { fillStyle: colour, font: '12px sans-serif' }).fillText(text, 2, 0);
    context.restore();
  }

  ellipse([x, y]: Triple, [xx, xy, yy]: readonly number[], colour: string): void {
    const gap = Math.hypot(xx - yy, 2 * xy);
    const [major, minor] = [gap, -gap].map((sign) => 3 * Math.sqrt(Math.max(0, xx + yy + sign) / 2));
    this.#context.beginPath();
    this.#context.ellipse(x, y, major, minor, Math.atan2(2 * xy, xx - yy) / 2, 0, 2 * Math.PI);
    this.#stroke(colour, 1.5);
  }

  #stroke(colour: string, width: number): void {
    Object.assign(this.#context, { strokeStyle: colour, lineWidth: width * this.#pixel }).stroke();
  }
}
