// Makes a fresh clone ready to run: installs the dependencies if they are missing or stale, then compiles.
// Everything it prints goes to stderr, since `npm pack --json` and `npm start` own stdout.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const modules = join(root, 'node_modules');
const compiler = join(modules, 'typescript/bin/tsc');
const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

function node(...args) {
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function isInstalled() {
  const { packages } = readJson(root, 'package-lock.json');
  const { dependencies, devDependencies } = readJson(root, 'package.json');
  const isCurrent = (name) =>
    existsSync(join(modules, name, 'package.json')) &&
    readJson(modules, name, 'package.json').version === packages[`node_modules/${name}`]?.version;
  // The SQLite addon must have been built, and for this version of Node.
  const probe = ['--eval', 'new (require("better-sqlite3"))()'];
  return (
    Object.keys({ ...dependencies, ...devDependencies }).every(isCurrent) &&
    spawnSync(process.execPath, probe, { cwd: root }).status === 0
  );
}

function install() {
  if (lstatSync(modules, { throwIfNoEntry: false })?.isSymbolicLink()) {
    console.error('node_modules is a link to a folder that does not match package-lock.json. Update that folder.');
    process.exit(1);
  }
  console.error('Installing the dependencies. Compiling SQLite can take a few minutes.');
  // The settings of the npm command that started us are inherited, and some would defeat the install.
  node(process.env.npm_execpath, 'ci', '--include=dev', '--no-global', '--no-dry-run', '--no-audit', '--no-fund');
}

// `prepare` also runs at the end of an install, where only the compiler matters.
const isReady = process.env.npm_lifecycle_event === 'prepare' ? existsSync(compiler) : isInstalled();
if (!isReady) install();
node(compiler);
chmodSync(join(root, 'dist/cli/main.js'), 0o755);
