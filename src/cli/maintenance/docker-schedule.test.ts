import assert from 'node:assert/strict'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { test } from 'node:test'
import { addressFromDatabase } from './docker-schedule.ts'

test('a project on this machine is called by its Docker name only when Kong serves it', async (t) => {
  let headers = {}
  const server = createServer((_request, response) => response.writeHead(404, headers).end()).listen(
    0,
    '127.0.0.1',
  )
  await once(server, 'listening')
  t.after(() => server.close())
  const url = `http://127.0.0.1:${server.address().port}`
  assert.equal(await addressFromDatabase(url), url)
  headers = { server: 'kong/2.8.1' }
  assert.equal(await addressFromDatabase(url), 'http://kong:8000')
})
