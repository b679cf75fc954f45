import { expect, it } from 'vitest';
import { readPlaces } from '../../src/formats/places-file.ts';
import { scratch } from '../support/files.ts';
import { twoRooms } from '../support/rooms.ts';

it.each([
  ['poses:\n  dock: [1, 1]', /write "dock" as \[X, Y, YAW\]/],
  ['regions:\n  wall: [3, 0.2]', /in no region/],
  ['version: 2', /Upgrade Trundle/],
  ['rooms:\n  a: [1, 1]', /under "poses:" or "regions:"/],
])('refuses the places %j', (text, message) => {
  expect(() => readPlaces(scratch({ 'm.places.yaml': text })('m.yaml'), twoRooms(0.8))).toThrow(message);
});
