// The noisy tenant. It is a process of its own, so that making its bodies does not delay the quiet tenant's clock.
import { type Body, type BodyMaker, CRAFTED, ORDINARY, send } from '../limits/bodies.ts'

export interface Flood {
  url: string
  key: string
  accountId: string
}

/** Answers by status. */
export type Answers = Record<number, number>

const AT_ONCE = 4

const { url, key, accountId }: Flood = JSON.parse(process.argv[2] as string)
const bodies = Object.values<BodyMaker>({ ...ORDINARY, ...CRAFTED }).map((make) => make(accountId))
const answers: Answers = {}
let sent = 0
let isOn = false

async function keepSending(): Promise<void> {
  while (isOn) {
    const response = await send(url, key, bodies[sent++ % bodies.length] as Body)
    await response.arrayBuffer()
    answers[response.status] = (answers[response.status] ?? 0) + 1
  }
}

// Each message turns the flood on or off. It answers once the last request has ended.
process.on('message', async () => {
  isOn = !isOn
  if (!isOn) return
  await Promise.all(Array.from({ length: AT_ONCE }, keepSending))
  process.send?.(answers)
})
process.on('disconnect', () => process.exit())
process.send?.(answers)
