import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { type Listening, serve } from '../../demo/loopback.ts'

export type NetworkFault = 'cutAfterCommit' | 'answer429' | 'answer503'

export interface FaultyNetwork extends Listening {
  /** Faults for the coming requests, one each. */
  readonly planned: NetworkFault[]
  /** Entries that ingest said it already had. */
  duplicates: number
  inFlight: number
}

/** Stands between the producers and the real ingest function. */
export async function startFaultyNetwork(
  target: string,
  onFault: (fault: NetworkFault) => void,
): Promise<FaultyNetwork> {
  const strikes = (fault: NetworkFault): boolean => {
    if (network.planned[0] !== fault) return false
    network.planned.shift()
    onFault(fault)
    return true
  }

  async function relay(request: IncomingMessage, response: ServerResponse): Promise<unknown> {
    const body = await buffer(request)
    if (strikes('answer429')) return response.writeHead(429, { 'retry-after': '1' }).end()
    if (strikes('answer503')) return response.writeHead(503).end()

    const headers = {
      apikey: String(request.headers.apikey),
      'content-type': String(request.headers['content-type']),
    }
    network.inFlight++
    const reply = await fetch(target + request.url, { method: 'POST', headers, body }).finally(
      () => network.inFlight--,
    )
    const text = await reply.text()
    if (reply.ok) network.duplicates += JSON.parse(text).duplicates
    if (reply.ok && strikes('cutAfterCommit')) return response.destroy()
    const retryAfter = reply.headers.get('retry-after')
    return response.writeHead(reply.status, retryAfter ? { 'retry-after': retryAfter } : {}).end(text)
  }

  const server = createServer((request, response) => relay(request, response).catch(() => response.destroy()))
  const network: FaultyNetwork = { ...(await serve(server)), planned: [], duplicates: 0, inFlight: 0 }
  return network
}
