import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';
import { scratchFolder } from '../xnav.js';

/** A process that lives for a second would only waste time on optimising its code. */
const FLAGS = ['--no-opt', '--single-threaded'];

/** Runs the bundle beside it. With an argument it only loads it, and keeps all that V8 has compiled by then. */
const STARTER = `
const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const [bundle, cache] = ['/bundle.js', '/bundle.cache'].map((name) => __dirname + name);
const script = new (require('node:vm').Script)(readFileSync(bundle, 'utf8'), { cachedData: existsSync(cache) ? readFileSync(cache) : undefined });
const [modules, loaded] = [script.runInThisContext(), {}];
function load(name) {
  if (!modules[name]) return require(name);
  if (!loaded[name]) modules[name]((loaded[name] = { exports: {} }), loaded[name].exports, load);
  return loaded[name].exports;
}
const { main } = load(Object.keys(modules)[0]);
if (process.argv[2]) writeFileSync(cache, script.createCachedData());
else main();
`;

/** What a module imports only on demand is left out, and is not there when it is asked for. */
function commonJsOf(path) {
  const source = readFileSync(path, 'utf8');
  if (path.endsWith('.json')) return `module.exports = ${source}`;
  if (path.includes('node_modules')) return source.replace(/\b__filename\b/g, JSON.stringify(path));
  const meta = JSON.stringify({ url: pathToFileURL(path), dirname: dirname(path) });
  const compilerOptions = { module: 'commonjs', target: 'es2023', esModuleInterop: true };
  const fixed = source.replaceAll('import.meta', `(${meta})`).replace(/\bimport\(/g, 'notBundled(');
  return ts.transpileModule(fixed, { compilerOptions }).outputText;
}

function gather(path, modules) {
  if (path in modules) return;
  modules[path] = '';
  modules[path] = commonJsOf(path).replace(/\brequire\(["']([^"']+)["']\)/g, (call, name) => {
    let found;
    try {
      found = isBuiltin(name) ? undefined : createRequire(path).resolve(name);
    } catch {
      // It is in a comment, or is a package's optional dependency.
    }
    if (found) gather(found, modules);
    return found ? `require(${JSON.stringify(found)})` : call;
  });
}

/**
 * To find, read and compile some hundreds of files is most of the cost of a short-lived process. This does it once, and
 * gives the arguments with which Node.js then runs the module's `main()`.
 */
export function quickStartOf(path) {
  const modules = {};
  gather(path, modules);
  const folder = scratchFolder();
  const functions = Object.entries(modules).map(
    ([name, code]) => `${JSON.stringify(name)}(module, exports, require) {\n${code}\n}`,
  );
  writeFileSync(join(folder, 'bundle.js'), `({ ${functions.join(',\n')} })`);
  writeFileSync(join(folder, 'start.cjs'), STARTER);
  const nodeArguments = [...FLAGS, join(folder, 'start.cjs')];
  execFileSync(process.execPath, [...nodeArguments, 'compile'], { stdio: 'inherit' });
  return nodeArguments;
}
