// Preloaded into a process, this answers SIGUSR2 with the bytes that are still in use after a full collection.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');
process.on('SIGUSR2', () => {
  collect();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  console.log(`heap ${process.pid} ${heapUsed + arrayBuffers}`);
});
