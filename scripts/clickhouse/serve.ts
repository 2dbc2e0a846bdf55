// The process that startClickHouse forks. It ends with its parent.
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import { HOST } from '../stack/ports.ts'
import { openEngine } from './engine.ts'
import { createHttpFront } from './http-front.ts'
import type { ClickHouseOptions, Usage } from './index.ts'
import { installChdb } from './install.ts'

const {
  dir,
  port = 0,
  password = randomUUID(),
  configFile,
}: ClickHouseOptions = JSON.parse(process.argv[2] as string)
const engine = openEngine(await installChdb(), dir, configFile)
let answered = 0
const server = createHttpFront(async (statement) => {
  const result = await engine(statement)
  answered++
  return result
}, password)

process.on('disconnect', () => process.exit())
process.on('message', () => {
  const { user, system } = process.cpuUsage()
  process.send?.({ answered, cpuMs: (user + system) / 1000 } satisfies Usage)
})
server.keepAliveTimeout = 30_000
await once(server.listen(port, HOST), 'listening')
process.send?.(`http://default:${password}@${HOST}:${(server.address() as AddressInfo).port}`)
