import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { endianness } from 'node:os'
import { join } from 'node:path'
import { test } from 'node:test'
import { findStack, type Stack, startStack, stopStack } from '../../scripts/stack/index.ts'
import { BLOCK_SIZE, findFreeBlock, firstTaken } from '../../scripts/stack/ports.ts'
import { isAlive, markProcess } from '../../scripts/stack/processes.ts'
import { ROOT } from '../../scripts/stack/project.ts'
import { readState } from '../../scripts/stack/state.ts'
import { withClient } from '../../src/cli/environment/database.ts'
import { eventually } from '../support/eventually.ts'
import { fixtureProject } from './fixture.ts'

// The project's folder has mode 700, so under root these tests also show that Postgres reaches its data.
const project = fixtureProject()
const port = await findFreeBlock()
const options = { dir: project.stackDir(), project: project.path, port }
let stack: Stack

const query = async (text) => (await withClient(stack.dbUrl, (client) => client.query(text))).rows
const hasMyNote = async () => (await query('select from public.notes where id = 5000')).length === 1

function command(...args) {
  const script = join(ROOT, 'scripts/stack/main.ts')
  return spawnSync(process.execPath, [script, ...args, '--dir', options.dir], { encoding: 'utf8' })
}

async function processes() {
  const { postgres, functions } = await stack.status()
  return [readState(options.dir).supervisor.pid, postgres, functions.api.pid].map(markProcess)
}

test('a taken port is named', async () => {
  const squatter = createServer().listen(port + 1, '127.0.0.1')
  await once(squatter, 'listening')
  const { status, stderr } = command('start', '--port', String(port))
  squatter.close()
  assert.equal(status, 1)
  assert.match(stderr, new RegExp(`Port ${port + 1} is taken`))
})

test('a failed start gives the cause and leaves no process', async () => {
  project.write('supabase/migrations/20260101000001_next.sql', 'select no_such_function();')
  await assert.rejects(startStack(options), /no_such_function/)
  const { supervisor, postgres } = readState(options.dir)
  assert.deepEqual([supervisor, postgres].filter(isAlive), [])
  assert.equal(await firstTaken(port, BLOCK_SIZE), undefined)
})

test('two starts at once give one stack, which the command finds running', async () => {
  project.write('supabase/migrations/20260101000001_next.sql', 'select 1;')
  const both = await Promise.all([startStack(options), startStack(options)])
  stack = both[0]
  assert.deepEqual(await stack.status(), await both[1].status())
  const { url, dbUrl, publishableKey, secretKey } = stack
  assert.deepEqual(JSON.parse(command('start', '--json').stdout), { url, dbUrl, publishableKey, secretKey })
  assert.deepEqual(await query('select count(*)::int from public.notes'), [{ count: 1001 }])
})

test('it listens on loopback only', { skip: process.platform !== 'linux' || endianness() !== 'LE' }, () => {
  const addresses = ['tcp', 'tcp6']
    .flatMap((table) => spawnSync('cat', [`/proc/net/${table}`], { encoding: 'utf8' }).stdout.split('\n'))
    .map((line) => /^\s*\d+: (\w+):(\w+) \S+ 0A /.exec(line))
    .filter((listener) => listener && Math.floor(Number.parseInt(listener[2], 16) / 10) === port / 10)
    .map((listener) => listener[1])
  assert.deepEqual(addresses, Array(stack.poolerUrl ? 4 : 3).fill('0100007F'))
})

test('a crashed Postgres recovers with what was committed', async () => {
  await query('insert into public.notes (id) values (5000)')
  const before = (await stack.status()).postgres
  await stack.kill('postgres')
  await eventually(async () => {
    assert.notEqual((await stack.status()).postgres, before)
    assert.ok(await hasMyNote())
  })
})

test('stop leaves no process, and a restart keeps the data and applies pending migrations', async () => {
  const running = await processes()
  assert.equal(command('stop').status, 0)
  assert.deepEqual(running.filter(isAlive), [])
  assert.equal(command('status').status, 1)
  project.write('supabase/migrations/20260101000002_body.sql', 'alter table public.notes add body text;')
  stack = await startStack(options)
  assert.deepEqual(await query('select body from public.notes where id = 5000'), [{ body: null }])
})

test('reset drops the data and seeds again', async () => {
  await stack.reset()
  assert.equal(await hasMyNote(), false)
  const rows = await fetch(`${stack.url}/rest/v1/notes?id=eq.1&select=id`, {
    headers: { apikey: stack.secretKey },
  })
  assert.deepEqual(await rows.json(), [{ id: 1 }])
})

test('stop clears up after a supervisor that was killed', async () => {
  const running = await processes()
  process.kill(running[0].pid, 'SIGKILL')
  await stopStack(options.dir)
  await eventually(() => assert.deepEqual(running.filter(isAlive), []))
})

test('a stack ends with the process that started it', async () => {
  const start = `
    const { startStack } = await import(${JSON.stringify(join(ROOT, 'scripts/stack/index.ts'))})
    await startStack(${JSON.stringify(options)})
    process.kill(process.pid, 'SIGKILL')`
  assert.equal(spawnSync(process.execPath, ['--input-type=module', '-e', start]).signal, 'SIGKILL')
  await eventually(() => assert.equal(findStack(options.dir), undefined))
  assert.equal(await firstTaken(port, BLOCK_SIZE), undefined)
})

test("a folder with someone else's data is refused and left alone", async () => {
  project.write('other/postgres/PG_VERSION', '15')
  await assert.rejects(startStack({ dir: join(project.path, 'other') }), /Choose another --dir/)
  assert.equal(readFileSync(join(project.path, 'other/postgres/PG_VERSION'), 'utf8'), '15')
})
