import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

// The folder "released" holds what release 0.1.0 offered and wrote. It is a record: never make it again to pass a test.

export const releasedFile = (name) => fileURLToPath(new URL(`../released/${name}`, import.meta.url));

export const released = (name) => JSON.parse(readFileSync(releasedFile(`${name}.json`), 'utf8'));

/** What the release had and today lacks. Additions do not count. */
export const lost = (then, now = []) => then.filter((item) => !now.includes(item));
