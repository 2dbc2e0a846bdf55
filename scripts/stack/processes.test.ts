import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { test } from 'node:test'
import { findFreeBlock, firstTaken, HOST } from './ports.ts'
import { isAlive, markProcess } from './processes.ts'

test('a process counts as alive until its port is free', { skip: process.platform !== 'linux' }, async () => {
  const port = await findFreeBlock()
  // Memory takes a while to give back, which the thread that ends last does before it closes the port.
  const server = `
    globalThis.held = Buffer.alloc(2e8, 1)
    require('node:net').createServer().listen(${port}, '${HOST}', () => console.log('listening'))`
  for (let round = 0; round < 5; round++) {
    const child = spawn(process.execPath, ['-e', server])
    await once(child.stdout, 'data')
    const mark = markProcess(child.pid)
    child.kill('SIGKILL')
    while (isAlive(mark));
    assert.equal(await firstTaken(port, 1), undefined)
  }
})
