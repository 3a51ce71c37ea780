// Preloaded into each measured process. At exit it sends the process's peak memory and CPU time to descriptor 3.
import { existsSync, readFileSync, writeSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

const STATUS = '/proc/self/status';

function report() {
  const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
  // On Linux, maxRSS also counts what the parent held when it forked this process.
  const kilobytes = existsSync(STATUS) ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'latin1'))[1]) : maxRSS;
  writeSync(3, JSON.stringify({ megabytes: kilobytes / 1024, cpuSeconds: (userCPUTime + systemCPUTime) / 1e6 }));
}

if (isMainThread) process.on('exit', report);
