import { json } from 'node:stream/consumers'
import { type Handler, replyError, replyJson } from './gateway/reply.ts'
import { HOST } from './ports.ts'
import type { StackState } from './state.ts'

export interface StackStatus {
  postgres?: number
  /** Why there is no pooler, when there is none. */
  poolerError?: string
  functions: Record<string, { pid?: number; bootError?: string }>
}

export type Command = { name: 'status' | 'reset' } | { name: 'reload'; env: Record<string, string> }

/** The supervisor's end of /_stack, which answers only to the token in the stack's folder. */
export function controlHandler(token: string, run: (command: Command) => Promise<StackStatus>): Handler {
  return async (request, response) => {
    if (request.headers.authorization !== `Bearer ${token}`) {
      return replyError(response, 401, 'unauthorized', 'Use `npm run stack` to control the stack.')
    }
    replyJson(response, 200, await run((await json(request)) as Command))
  }
}

export async function sendCommand(state: StackState, command: Command): Promise<StackStatus> {
  const response = await fetch(`http://${HOST}:${state.port}/_stack`, {
    method: 'POST',
    headers: { authorization: `Bearer ${state.controlToken}` },
    body: JSON.stringify(command),
  })
  const answer = await response.json()
  if (!response.ok) throw new Error(answer.error.message)
  return answer
}
