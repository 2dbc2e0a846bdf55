import assert from 'node:assert/strict'
import { test } from 'node:test'
import { setImmediate as settle } from 'node:timers/promises'
import { subscribe } from './subscribe.ts'

const event = (id, type = 'alert.opened') => ({ id, type })

/** A subscription whose Realtime channel, polls and clock the test drives. There is no local Realtime server. */
async function start(t, options = { organizationId: 'ORG' }, onEvent = () => {}) {
  t.mock.timers.enable({ apis: ['setTimeout'] })
  const state = { pending: [], cursors: [], received: [], errors: [], isDown: false }
  const channel = {
    on: (_type, _filter, onMessage) =>
      Object.assign(channel, { broadcast: (payload) => onMessage({ payload }) }),
    subscribe: (setStatus) => Object.assign(channel, { setStatus }),
  }
  const supabase = {
    getChannels: () => [],
    realtime: { disconnect: async () => Object.assign(state, { isDisconnected: true }) },
    channel: (topic, { config }) => Object.assign(channel, { topic, config }),
    removeChannel: async () => Object.assign(channel, { isRemoved: true }),
  }
  async function listEvents({ cursor }) {
    if (state.isDown) throw new Error('down')
    return { items: state.pending.splice(0), nextCursor: String(state.cursors.push(cursor)) }
  }
  const onError = (error) => state.errors.push(error.message)
  const subscription = subscribe(listEvents, supabase, { ...options, onError }, ({ id }) => {
    state.received.push(id)
    onEvent()
  })
  await settle()
  async function tick(count = 1) {
    for (let n = 0; n < count; n++) {
      t.mock.timers.tick(5000)
      await settle()
    }
  }
  return { state, channel, subscription, tick }
}

test('while Realtime is connected it seldom polls, and when that drops it catches up with no repeats', async (t) => {
  const { state, channel, tick } = await start(t)
  assert.deepEqual([channel.topic, channel.config], ['organization:org', { private: true }])
  channel.setStatus('SUBSCRIBED')
  channel.broadcast(event('1'))
  await tick(10)
  assert.deepEqual([state.received, state.cursors], [['1'], [undefined, '1']])

  channel.setStatus('CHANNEL_ERROR')
  state.pending.push(event('1'), event('2'))
  await tick(2)
  assert.deepEqual([state.received, state.cursors.length], [['1', '2'], 4])
})

test('a failed poll and a listener that throws are reported, and lose nothing', async (t) => {
  const { state, tick } = await start(t, undefined, () => assert.fail('listener'))
  Object.assign(state, { isDown: true, pending: [event('1'), event('2')] })
  await tick()
  state.isDown = false
  await tick()
  assert.deepEqual(state.errors, ['down', 'listener', 'listener'])
  assert.deepEqual(
    [state.received, state.cursors],
    [
      ['1', '2'],
      [undefined, '1'],
    ],
  )
})

test('with no organization, a poll brings what the fleet topic would: alerts only', async (t) => {
  const { state, channel, tick } = await start(t, {})
  state.pending.push(event('1', 'grade.changed'), event('2'))
  await tick()
  assert.deepEqual([channel.topic, state.received], ['fleet', ['2']])
})

test('closing ends the polls, the channel and the idle socket', async (t) => {
  const { state, channel, subscription, tick } = await start(t)
  await subscription.close()
  channel.broadcast(event('1'))
  await tick(3)
  assert.deepEqual([state.received, state.cursors.length, channel.isRemoved], [[], 1, true])
  assert.ok(state.isDisconnected)
})

test('closing before the first poll has succeeded releases whoever awaits `ready`', async () => {
  const isDown = () => Promise.reject(new Error('down'))
  const errors = []
  const subscription = subscribe(
    isDown,
    {},
    { realtime: false, onError: (error) => errors.push(error) },
    () => {},
  )
  await subscription.close()
  await subscription.ready
  await settle()
  assert.deepEqual(errors, [])
})

test("the application's own channel on the same topic is left alone, and polling brings the events", async () => {
  const supabase = {
    getChannels: () => [{ topic: 'realtime:fleet' }],
    channel: assert.fail,
    removeChannel: assert.fail,
  }
  const received = []
  const listEvents = async () => ({ items: [event('1')], nextCursor: '1' })
  const subscription = subscribe(listEvents, supabase, {}, ({ id }) => received.push(id))
  await subscription.ready
  await subscription.close()
  assert.deepEqual(received, ['1'])
})

test('only the newest ids are remembered, so a long subscription does not grow', async (t) => {
  const { state, channel } = await start(t)
  for (let n = 0; n <= 5000; n++) channel.broadcast(event(String(n)))
  for (const id of ['1', '5000', '0']) channel.broadcast(event(id))
  assert.deepEqual(state.received.slice(5001), ['0'])
})
