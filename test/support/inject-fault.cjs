// Preloaded into a process under test, and into its threads. It makes the rename that ends a task, or the one that
// publishes a result, go wrong in the way that TEST_FAULT describes. See `fault` in nightly.ts.
const fs = module.require('node:fs');
const { at, action, marker, once } = JSON.parse(process.env.TEST_FAULT);
const rename = fs.renameSync;

const ACTIONS = {
  pause() {
    while (!fs.existsSync(`${marker}.go`)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  },
  exit: () => process.exit(7),
  kill: () => process.kill(process.pid, 'SIGKILL'),
  fail(code, path) {
    throw Object.assign(new Error(`${code}: injected`), { code, path });
  },
};

fs.renameSync = (from, to) => {
  const isTarget = !/\.new$/.test(from) && new RegExp(at).test(to.split(/[\\/]/).pop());
  if (isTarget && !(once && fs.existsSync(marker))) {
    fs.writeFileSync(marker, '');
    (ACTIONS[action] ?? ACTIONS.fail)(action, to);
  }
  rename(from, to);
};
module.require('node:module').syncBuiltinESMExports();
