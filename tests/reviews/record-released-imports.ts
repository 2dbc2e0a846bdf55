// Records what the CLI of version 0.1 sends for each file in files/, for reimport.test.ts. Run it after adding
// a file: npx node tests/reviews/record-released-imports.ts BUILT_CHECKOUT_OF_0.1
import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'

const FILES = join(import.meta.dirname, 'files')
/** The first of these that 0.1 takes is recorded, and so is --shop with it. */
const ATTEMPTS = [
  {},
  { ratingScale: 10 },
  { date: '2026-01-01' },
  { date: '2026-01-01', ratingScale: 10 },
  { map: ['rating=Оценка,text=Текст отзыва,date=Дата'] },
]

let sent = []
const server = createServer(async (request, response) => {
  if (request.method === 'POST') sent.push(...(await json(request)).reviews)
  response.setHeader('content-type', 'application/json')
  response.end(JSON.stringify({ inserted: 0, updated: 0, unchanged: 0, rejected: [] }))
}).listen(0, '127.0.0.1')
await once(server, 'listening')
const env = {
  SUPABASE_URL: `http://127.0.0.1:${server.address().port}`,
  SUPABASE_SECRET_KEY: 'sb_secret_local_only',
}

async function run(file, options) {
  sent = []
  const flags = Object.entries(options).flatMap(([name, value]) => [
    `--${name.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)}`,
    String(value),
  ])
  const args = ['reviews', 'import', join(FILES, file), '--account', crypto.randomUUID(), ...flags]
  await once(
    execFile(process.execPath, [join(process.argv[2], 'bin/reviewops.js'), ...args], { env }),
    'close',
  )
  return sent.map(({ accountId, fetchedAt, ...review }) => review)
}

const lines = []
for (const file of readdirSync(FILES)) {
  for (const attempt of ATTEMPTS) {
    const withShop = { ...attempt, shop: 'shop-1' }
    const reviews = await run(file, withShop)
    if (reviews.length === 0) continue
    lines.push({ file, options: withShop, reviews })
    const ownShops = await run(file, attempt)
    if (ownShops.length > 0) lines.push({ file, options: attempt, reviews: ownShops })
    break
  }
}
writeFileSync(
  join(import.meta.dirname, 'released-imports.ndjson'),
  lines.map((line) => `${JSON.stringify(line)}\n`).join(''),
)
server.close()
