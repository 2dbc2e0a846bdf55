import {
  causesOf,
  httpStatusOf,
  messageOf,
  textField,
} from '../../../supabase/functions/_shared/errors/causes.ts'
import { payloadJson } from '../../../supabase/functions/_shared/redaction/index.ts'

// Playwright colours its call log.
const COLOUR = new RegExp(`${String.fromCharCode(0x1b)}\\[[\\d;]*m`, 'g')

function describeOne(error: unknown): string {
  const status = httpStatusOf(error)
  const message = messageOf(error).replace(COLOUR, '').trim()
  return message || (status ? `HTTP ${status}` : textField(error, 'code') || textField(error, 'name'))
}

/** The error's message followed by its causes', since "fetch failed" alone explains nothing. */
export function describeError(error: unknown): string {
  let text = ''
  for (const message of causesOf(error).map(describeOne)) {
    if (!text.includes(message)) text += text === '' ? message : `: ${message}`
  }
  return text || (payloadJson(error) ?? '')
}

/** The HTTP status if there is one, else the innermost system or browser code. */
export function errorCodeOf(error: unknown): string | undefined {
  const chain = causesOf(error)
  const status = chain.map(httpStatusOf).find(Boolean)
  if (status) return String(status)
  const codes = chain.map(
    (cause) => textField(cause, 'code') || /\bnet::(ERR_\w+)/.exec(messageOf(cause))?.[1],
  )
  return codes.findLast(Boolean)
}
