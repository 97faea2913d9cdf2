/**
 * Logs the internal errors of this process. `internal-errors.js` has every Node process that a test starts load it first,
 * so it is CommonJS and loads nothing of the product.
 */
/* eslint-disable @typescript-eslint/no-require-imports */
const { appendFileSync } = require('node:fs');
const { Socket } = require('node:net');

const BUG_STATUS = 70;
/** A thread may end in these ways through no bug: the session has a verdict for each. */
const FORESEEN = /ERR_WORKER_OUT_OF_MEMORY|ERR_WORKER_INIT_FAILED|call stack|a search thread died/;
/** How the workbench's server and the language server answer a request that threw. */
const CRASHED_REQUEST = /"code":(?:"internal[^"]*"|-32603).*/;

function log(cause) {
  appendFileSync(process.env.CSPMC_TEST_LOG, `${JSON.stringify(String(cause?.stack ?? cause))}\n`);
}

/** Logs a checker's answer if it is an internal error, and says whether it was. */
function hear(answer) {
  const isBug = answer?.error?.code === 'internal-error';
  if (isBug) log(answer.error.message);
  return isBug;
}

function crashed(error) {
  if (!FORESEEN.test(`${error?.code} ${error?.message}`)) log(error);
}

/** Hears each call of a method first. A listener would keep a thread alive, and would handle its errors. */
function tap(object, method, listen) {
  const own = object[method];
  object[method] = function (...args) {
    listen(...args);
    return own.apply(this, args);
  };
}

process.on('worker', (thread) =>
  tap(thread, 'emit', (event, value) => {
    if (event === 'error') crashed(value);
    else if (event === 'message') hear(value?.answer);
  }),
);

// A test's own process reports its exceptions, and may send such text as data.
if (process.env.CSPMC_TEST_PID !== String(process.pid)) {
  process.on('uncaughtExceptionMonitor', crashed);
  process.on('exit', (status) => status === BUG_STATUS && log(`${process.argv.join(' ')} exited with 70`));
  tap(Socket.prototype, 'write', (text) => {
    const found = typeof text === 'string' && CRASHED_REQUEST.exec(text);
    if (found) log(found[0]);
  });
}

module.exports = { crashed, hear };
