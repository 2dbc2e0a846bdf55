import { type Command, InvalidArgumentError } from 'commander'

export interface ScopeOptions {
  from?: string
  to?: string
  organization?: string
  platform?: string
}

const UNIT_MS: Record<string, number> = { m: 60_000, h: 3_600_000, d: 86_400_000 }

/** "15m", "6h" and "7d" mean that long from now, ahead or back. Anything else is left for the API to read. */
function fromNow(text: string, direction: 1 | -1): string {
  const [, amount, unit = ''] = /^(\d{1,5})([mhd])$/.exec(text) ?? []
  const unitMs = UNIT_MS[unit]
  return unitMs ? new Date(Date.now() + direction * Number(amount) * unitMs).toISOString() : text
}

const parseTime = (text: string): string => fromNow(text, -1)

/** Adds --until, for a pause or a mute. */
export function withUntil(command: Command): Command {
  const help = 'an ISO time, a day, or for how long: 30m, 4h, 7d; without it, for good'
  return command.option('--until <time>', help, (text) => fromNow(text, 1))
}

export function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number above 0.')
  return Number(text)
}

/** Adds --from, --to, --organization and --platform. */
export function withScope(command: Command): Command {
  return command
    .option('--from <time>', 'an ISO time, a day, or how long ago: 15m, 6h, 7d', parseTime)
    .option('--to <time>', 'the same; the range ends just before it', parseTime)
    .option('--organization <id>', 'one organization only')
    .option('--platform <name>', 'one platform only')
}

export function scopeOf({ from, to, organization, platform }: ScopeOptions): Omit<
  ScopeOptions,
  'organization'
> & {
  organizationId?: string
} {
  return { from, to, platform, organizationId: organization }
}
