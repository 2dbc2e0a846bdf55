import { readFileSync } from 'node:fs'
import { gunzipSync } from 'node:zlib'
import { z } from 'zod'
import type { Condition } from '../../../supabase/functions/_shared/diagnosis/conditions.ts'
import { keyOf } from './answers.ts'
import type { Log } from './count-cells.ts'

const MINUTE_MS = 60_000
const RANGE_MINUTES = 5

const line = z.object({
  name: z.string(),
  causes: z.array(z.record(z.string(), z.coerce.string())),
  fields: z.array(z.string()),
  /** [minute, total, failed, ...a value for each field], with the alarm at minute 0. */
  cells: z.array(z.tuple([z.number(), z.number(), z.number()], z.union([z.string(), z.number(), z.null()]))),
})

/** A labelled incident. Any of its causes is a right answer. */
export interface Case {
  name: string
  causes: string[]
  log: Log
}

/** Reads incidents from NDJSON, which may be gzipped. Each range ends with its alarm's minute, at `to`. */
export function readCases(path: string, to: number): Case[] {
  const bytes = readFileSync(path)
  const text = new TextDecoder().decode(bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes) : bytes)
  return text.split('\n').flatMap((json, index) => {
    if (json.trim() === '') return []
    try {
      return [toCase(line.parse(JSON.parse(json)), to)]
    } catch (error) {
      const reason = error instanceof z.ZodError ? z.prettifyError(error) : (error as Error).message
      throw new Error(`Line ${index + 1} of ${path} is no incident: ${reason}`)
    }
  })
}

function toCase({ name, causes, fields, cells }: z.output<typeof line>, to: number): Case {
  const entries = cells
    .filter(([minute, total]) => minute <= 0 && total > 0)
    .map(([minute, total, failed, ...values]) => ({
      at: to + (minute - 1) * MINUTE_MS,
      total,
      failed: Math.min(failed, total),
      values: Object.fromEntries(fields.map((field, index) => [field, String(values[index])])),
    }))
  return {
    name,
    causes: causes.map((cause) =>
      keyOf(Object.entries(cause).map(([dimension, value]) => ({ dimension, value }) as Condition)),
    ),
    log: { entries, from: to - RANGE_MINUTES * MINUTE_MS, to },
  }
}
