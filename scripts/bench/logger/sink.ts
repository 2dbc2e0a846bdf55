// Answers as ingest does and keeps nothing; under /down it answers 503. It is a process of its own, so that its CPU is not counted.
import { createServer } from 'node:http'
import { serve } from '../../demo/loopback.ts'

const sink = createServer((request, response) => {
  request.resume().on('end', () => {
    if (request.url?.startsWith('/down')) response.writeHead(503).end()
    else response.end('{"accepted":0,"duplicates":0,"rejected":[]}')
  })
})
process.on('disconnect', () => process.exit())
process.send?.((await serve(sink)).url)
