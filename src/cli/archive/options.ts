import { InvalidArgumentError, Option } from 'commander'
import type { z } from 'zod'
import { archiveMonth } from '../../../supabase/functions/_shared/contract/archives.ts'
import { describeIssues, rangeEnd } from '../../../supabase/functions/_shared/contract/fields.ts'
import { operationStatus } from '../../../supabase/functions/_shared/contract/log-entry.ts'

function parseAs<Value>(schema: z.ZodType<Value>, text: string): Value {
  const { data, error } = schema.safeParse(text)
  if (error) throw new InvalidArgumentError(`It ${describeIssues(error)}.`)
  return data
}

export function parseMonth(text: string): string {
  return parseAs(archiveMonth, text)
}

/** A time, or a day or month, which starts at midnight UTC. */
export function parseRangeEnd(text: string): string {
  return parseAs(rangeEnd, archiveMonth.safeParse(text).success ? `${text}-01` : text)
}

export function statusOption(): Option {
  const parse = (text: string): string => parseAs(operationStatus, text.toUpperCase())
  return new Option('--status <status>', 'only SUCCESS or only FAILED').argParser(parse)
}
