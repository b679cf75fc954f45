import type { Command, Triple, View } from '../protocol.ts';
import { byId, create, onClick, setText } from './dom.ts';
import { LAYERS } from './layers.ts';

const SPEEDS = [0.5, 1, 2, 4, 8];
/** Milliseconds for which a notice shows. */
const NOTICE_TIME = 7000;

function setOptions(
  id: string,
  options: readonly (string | number)[],
  chosen: string | number,
  unit = '',
): void {
  const select = byId(id, HTMLSelectElement);
  select.replaceChildren(...options.map((option) => new Option(`${option}${unit}`, String(option))));
  select.value = String(chosen);
}

/** Everything around the map: what the robot says, and the buttons. */
export class Panel {
  /** Not yet sent. */
  readonly waypoints: Triple[] = [];
  readonly #redraw: () => void;
  #view: View | undefined;
  #noticeTimer = 0;

  constructor(send: (command: Command) => void, redraw: () => void) {
    this.#redraw = redraw;
    // On the press, not the release; and a button that only ever stops, so that a double click cannot undo it.
    for (const press of ['pointerdown', 'click'])
      byId('stop', HTMLElement).addEventListener(press, () => send({ type: 'stop', engaged: true }));
    addEventListener('keydown', (event) => {
      if (event.code === 'Escape') send({ type: 'cancel' });
      if (event.code !== 'Space') return;
      event.preventDefault();
      (document.activeElement as HTMLElement | null)?.blur();
      send({ type: 'stop', engaged: true });
    });
    onClick('release', () => send({ type: 'stop', engaged: false }));
    for (const type of ['cancel', 'relocalize', 'save'] as const) onClick(type, () => send({ type }));
    onClick('explore', () => send({ type: 'explore', on: !this.#view?.explorer?.isRunning }));
    onClick('pause', () => send({ type: 'pause', paused: !this.#view?.simulation?.paused }));
    onClick('go', () => {
      send({ type: 'go', poses: this.waypoints.splice(0) });
      this.showWaypoints();
    });
    const onChoice = (id: string, command: (value: string) => Command): void => {
      const select = byId(id, HTMLSelectElement);
      select.addEventListener('change', () => {
        send(command(select.value));
        // Or the driving keys would go on choosing.
        select.blur();
      });
    };
    onChoice('planner', (name) => ({ type: 'planner', name }));
    onChoice('scene', (name) => ({ type: 'scene', name }));
    onChoice('speed', (speed) => ({ type: 'speed', speed: Number(speed) }));
    for (const link of document.querySelectorAll<HTMLAnchorElement>('a[download]'))
      link.search = location.search;
    this.#buildLegend();
    this.showWaypoints();
  }

  setConnected(connected: boolean): void {
    document.body.classList.toggle('offline', !connected);
    if (connected) return;
    setText('sentence', 'No connection to the robot, so this page cannot stop it. Trying again…');
    setText('detail', '');
  }

  show(view: View, changes: Partial<View>): void {
    this.#view = view;
    const { status, setup, simulation, notice } = view;
    if (status) {
      document.body.dataset.mood = status.mood;
      setText('sentence', simulation?.paused ? 'The simulation is paused.' : status.sentence);
      const time =
        status.secondsLeft < 90 ? `${status.secondsLeft} s` : `${Math.round(status.secondsLeft / 60)} min`;
      setText(
        'detail',
        status.remaining > 0
          ? `${status.remaining.toFixed(1)} m and about ${time} to go`
          : status.outcome && `Last goal: ${status.outcome}`,
      );
    }
    byId('exploring', HTMLElement).hidden = !view.explorer;
    setText('explore', view.explorer?.isRunning ? 'Stop exploring' : 'Explore');
    setText('explorer', view.explorer?.sentence ?? '');
    setText('doubt', !view.doubt ? '' : view.doubt.state === 'lost' ? 'Lost' : 'Pose ambiguous');
    document.body.classList.toggle('simulated', view.truth !== null);
    document.body.classList.toggle('hosted', simulation !== null);
    if (changes.findings)
      byId('findings', HTMLElement).replaceChildren(
        ...view.findings.map(({ message }) => create('li', message)),
      );
    setText('map-name', setup.mapName || (simulation?.scene ?? ''));
    if (changes.setup) setOptions('planner', setup.planners, setup.planner);
    if (changes.simulation && simulation) {
      setOptions('scene', simulation.scenes, simulation.scene);
      setOptions('speed', [...new Set([...SPEEDS, simulation.speed])], simulation.speed, ' ×');
      setText('pause', simulation.paused ? 'Resume' : 'Pause');
    }
    if (changes.teammates) this.#showTeammates(view.teammates);
    if (changes.goals) this.showWaypoints();
    // A notice from before this page was opened is none of its business.
    if (changes.notice && notice && !changes.session) {
      setText('notice', notice.text);
      clearTimeout(this.#noticeTimer);
      this.#noticeTimer = setTimeout(() => setText('notice', ''), NOTICE_TIME);
    }
  }

  showWaypoints(): void {
    const item = ([x, y, yaw]: Triple, className = ''): HTMLElement =>
      create('li', `${x.toFixed(2)}, ${y.toFixed(2)}, ${Math.round((yaw * 180) / Math.PI)}°`, className);
    const drafts = this.waypoints.map((waypoint, i) => {
      const [row, remove] = [item(waypoint), create('button', 'Remove', 'quiet')];
      remove.addEventListener('click', () => {
        this.waypoints.splice(i, 1);
        this.showWaypoints();
      });
      row.append(remove);
      return row;
    });
    byId('waypoints', HTMLElement).replaceChildren(
      ...(this.#view?.goals ?? []).map((goal) => item(goal, 'sent')),
      ...drafts,
    );
    byId('go', HTMLButtonElement).disabled = drafts.length === 0;
    this.#redraw();
  }

  #showTeammates(teammates: View['teammates']): void {
    const select = byId('recipient', HTMLSelectElement);
    byId('fleet', HTMLElement).hidden = teammates.length === 0;
    byId('teammates', HTMLElement).replaceChildren(
      ...teammates.map(({ name, sentence }) => create('li', `${name}: ${sentence}`)),
    );
    if (select.length !== teammates.length + 1)
      select.replaceChildren(
        new Option('This robot', ''),
        ...teammates.map(({ name }) => new Option(name, name)),
      );
  }

  #buildLegend(): void {
    for (const [name, layer] of Object.entries(LAYERS)) {
      const box = Object.assign(create('input'), { type: 'checkbox', checked: layer.on });
      const [label, swatch] = [
        create('label', '', name === 'truth' || name === 'obstacles' ? 'if-simulated' : ''),
        create('i'),
      ];
      swatch.style.background = layer.colour;
      box.addEventListener('change', () => {
        layer.on = box.checked;
        this.#redraw();
      });
      label.append(box, swatch, layer.title);
      byId('layers', HTMLElement).append(label);
    }
  }
}
