import assert from 'node:assert/strict'
import { test } from 'node:test'
import { setImmediate as settled } from 'node:timers/promises'
import { Turns } from './turns.ts'
import { Work } from './work.ts'

test('turns of one name come in order, and hold up no other name', async () => {
  const turns = new Turns(1)
  const started = []
  const ends = ['a1', 'a2', 'a3', 'b1'].map((name) => turns.take(name[0]).finally(() => started.push(name)))
  await settled()
  assert.deepEqual(started, ['a1', 'b1'])
  for (const end of ends) (await end)()
  assert.deepEqual(started, ['a1', 'b1', 'a2', 'a3'])
})

test('a turn that is never ended lapses, and a request that waits a minute is told to come back', async (t) => {
  t.mock.timers.enable({ apis: ['setTimeout'] })
  const turns = new Turns(1)
  const outcomes = Promise.allSettled(Array.from({ length: 5 }, () => turns.take()))
  for (let second = 0; second < 61; second++) {
    await settled()
    t.mock.timers.tick(1000)
  }
  const [first, second, , , last] = await outcomes
  assert.deepEqual([first.status, second.status], ['fulfilled', 'fulfilled'])
  assert.deepEqual([last.reason.status, last.reason.retryAfterSeconds], [503, 5])
})

test('a large request lets a timer run while it works, and a small one never pauses', async () => {
  const work = new Work()
  assert.equal(work.pause(), undefined)
  work.bytes = 1e6
  let hasRun = false
  setTimeout(() => {
    hasRun = true
  })
  for (const until = Date.now() + 5000; !hasRun && Date.now() < until; ) await work.pause()
  assert.ok(hasRun)
})
