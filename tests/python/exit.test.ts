import assert from 'node:assert/strict'
import { once } from 'node:events'
import { test } from 'node:test'
import { findPython } from '../../scripts/python/environments.ts'
import { startFakeIngest } from '../logger/fake-ingest.ts'
import { program, runPython, startPython } from './python.ts'

const pythons = { oldest: await findPython('oldest'), newest: await findPython('newest') }
const START = 'logger = new_logger(flush_interval=3600, exit_timeout=60)\nlog(logger, 10)\n'
const WAIT = 'with logger.track(**OPERATION):\n    report("ready")\n    while True: time.sleep(0.01)'

/** How a program ends, the signal that it is sent, and its exit code or signal, entries and interrupted ones. */
const ENDINGS = {
  'running out of work': ['', null, [0, 10, 0]],
  'an uncaught error': ['with logger.track(**OPERATION): 1 / 0', null, [1, 11, 0]],
  'sys.exit()': ['with logger.track(**OPERATION): sys.exit(3)', null, [3, 11, 1]],
  'an exit handler that logs': ['import atexit\natexit.register(log, logger, 2)', null, [0, 12, 0]],
  SIGTERM: [WAIT, 'SIGTERM', ['SIGTERM', 11, 1]],
  SIGINT: [WAIT, 'SIGINT', ['SIGINT', 11, 1]],
  "the program's own handler": [`signal.signal(15, lambda *_: sys.exit(7))\n${WAIT}`, 'SIGTERM', [7, 11, 1]],
  'SIGTERM in the middle of log()': [
    'with logger._dispatcher._lock: signal.raise_signal(15)\ntime.sleep(60)',
    null,
    ['SIGTERM', 10, 0],
  ],
  'a fork': ['pid = os.fork()\nlog(logger, 5)\nif pid: os.waitpid(pid, 0)', null, [0, 20, 0]],
}

for (const [age, python] of Object.entries(pythons)) {
  test(`the ${age} Python's workers deliver, however they start and end`, { skip: !python }, async (t) => {
    const ingest = await startFakeIngest(t)
    await runPython(python, ['workers.py', ingest.url])
    assert.deepEqual([ingest.requests.flatMap(({ entries }) => entries).length, ingest.stored.size], [25, 25])
  })

  for (const [name, [code, sent, expected]] of Object.entries(ENDINGS)) {
    test(`the ${age} Python delivers each entry once after ${name}`, { skip: !python }, async (t) => {
      const ingest = await startFakeIngest(t)
      // From 3.12, Python warns of any fork beside a thread.
      const args = program(ingest.url, START + code).toSpliced(2, 0, '-W', 'ignore:This process')
      const { child, ended } = startPython(python, args)
      if (sent) await once(child.stdout, 'data').then(() => child.kill(sent))
      const result = await ended
      const entries = ingest.requests.flatMap((request) => request.entries)
      const interrupted = entries.filter(({ errorType }) => errorType === 'INTERRUPTED')
      assert.deepEqual(
        [result.signal ?? result.code, entries.length, interrupted.length],
        expected,
        result.stderr,
      )
      assert.equal(ingest.stored.size, entries.length)
    })
  }
}

test('SIGTERM ends a program whose server hangs, and says what was lost', {
  skip: !pythons.oldest,
}, async (t) => {
  const ingest = await startFakeIngest(t, () => true)
  const code = 'logger = new_logger(request_timeout=3600)\nlog(logger, 4)\nsignal.raise_signal(15)'
  const { signal, stderr } = await startPython(pythons.oldest, program(ingest.url, code)).ended
  assert.equal(signal, 'SIGTERM')
  assert.match(stderr, /stopped with 4 undelivered/)
})
