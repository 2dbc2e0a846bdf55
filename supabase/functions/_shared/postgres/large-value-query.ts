import { Buffer } from 'node:buffer'
import pg from 'pg'

const LARGE_BYTES = 256 * 1024

const BIND = 0x42
/** A Bind message ends with the format of the results. */
const BIND_END_BYTES = 4

/** Whether the last value is bytes that are worth `queryWithLargeValue`. */
export function endsInLargeValue(values: unknown[] = []): boolean {
  const last = values.at(-1)
  return Buffer.isBuffer(last) && last.length >= LARGE_BYTES
}

/** The bytes that go before and after the last value, from the driver's messages for an empty one. */
function around(messages: Buffer[], valueBytes: number): [Buffer, Buffer] {
  const at = messages.findIndex((message) => message[0] === BIND)
  const bind = messages[at] as Buffer
  const valueAt = bind.length - BIND_END_BYTES
  bind.writeInt32BE(bind.readInt32BE(1) + valueBytes, 1)
  bind.writeInt32BE(valueBytes, valueAt - 4)
  return [
    Buffer.concat([...messages.slice(0, at), bind.subarray(0, valueAt)]),
    Buffer.concat([bind.subarray(valueAt), ...messages.slice(at + 1)]),
  ]
}

/**
 * As `client.query`, but the last value goes to the socket as it is, and must not change until the connection is
 * idle again. The driver and the stream would each copy it, and such copies set off full garbage collections.
 */
export function queryWithLargeValue(
  client: pg.PoolClient,
  text: string,
  values: unknown[],
): Promise<pg.QueryResult> {
  const value = values.at(-1) as Buffer
  return new Promise((resolve, reject) => {
    const query = new pg.Query({ text, values: values.with(-1, Buffer.alloc(0)) }, (error, result) =>
      error ? reject(error) : resolve(result),
    )
    const submit = query.submit.bind(query)
    query.submit = (connection) => {
      const messages: Buffer[] = []
      const recorder = { writable: true, write: (message: Buffer) => messages.push(message) }
      submit(Object.create(connection, { stream: { value: recorder } }))
      const [before, after] = around(messages, value.length)
      // One after the other, since writes that wait together are joined. A failed one ends the connection and its query.
      const { stream } = connection
      stream.write(before, (error) => error || stream.write(value, (error) => error || stream.write(after)))
    }
    client.query(query)
  })
}
