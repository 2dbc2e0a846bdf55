// kcat is built on librdkafka, so it shares no code with the client that ReviewOps uses.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { text } from 'node:stream/consumers'

export interface TopicRecord {
  partition: number
  offset: number
  ts: number
  key: string | null
  payload: string | null
  /** Names and values by turns. */
  headers?: string[]
}

export async function kcat(brokers: string, args: string[], input: string | Buffer = ''): Promise<string> {
  const child = spawn('kcat', ['-b', brokers, ...args])
  const ended = Promise.all([once(child, 'exit'), text(child.stdout), text(child.stderr)])
  child.stdin.on('error', () => {}).end(input)
  const [[code], stdout, stderr] = await ended
  if (code !== 0) throw new Error(`kcat ${args.join(' ')} failed: ${stderr}`)
  return stdout
}

/** One record for each value, as JSON. */
export async function produce(
  brokers: string,
  topic: string,
  values: unknown[],
  flags: string[] = [],
): Promise<void> {
  await kcat(
    brokers,
    ['-P', '-t', topic, ...flags],
    values.map((value) => `${JSON.stringify(value)}\n`).join(''),
  )
}

export async function readTopic(brokers: string, topic: string): Promise<TopicRecord[]> {
  const lines = await kcat(brokers, ['-C', '-t', topic, '-e', '-q', '-J', '-X', 'fetch.wait.max.ms=10'])
  return lines.split('\n').flatMap((line) => (line ? JSON.parse(line) : []))
}
