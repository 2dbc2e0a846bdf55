import { type Tags, tagParams, tagsOf } from '../../../supabase/functions/_shared/contract/tag-params.ts'
import { between, dayAndClock } from '../format.ts'
import { href, type Params, useRoute } from '../route.ts'

const HOUR = 3_600_000

export const PRESETS = [
  { value: '1h', words: 'hour', ms: HOUR },
  { value: '24h', words: '24 hours', ms: 24 * HOUR },
  { value: '7d', words: '7 days', ms: 7 * 24 * HOUR },
  { value: '30d', words: '30 days', ms: 30 * 24 * HOUR },
] as const

type Preset = (typeof PRESETS)[number]

export interface Scope {
  tenant: { organizationId?: string; platform?: string }
  tags: Tags | undefined
  /** Undefined when the URL gives `from` or `to`. */
  preset: Preset | undefined
  /** Such as "Last 24 hours". */
  period: string
  /** Tells scopes apart in the cache. */
  key: Params
  /** A function, since a preset's range moves with the clock. */
  query(): { organizationId?: string; platform?: string; from?: string; to?: string; tags?: Tags }
  /** A link that keeps the scope. */
  link(path: string, params?: Params): string
}

function describeRange(from: string | undefined, to: string | undefined): string {
  if (from && to) return between(from, to)
  return from ? `Since ${dayAndClock(from)}` : `Until ${dayAndClock(to ?? '')}`
}

/** The organization, platform, tags and range in the URL, which follow the reader from page to page. */
export function useScope(): Scope {
  const { params: given } = useRoute()
  const { organizationId, platform, range, from, to } = given
  const tags = tagsOf(Object.entries(given))
  const tenant = { organizationId, platform }
  const key = { ...tenant, ...tagParams(tags), range, from, to }
  const preset = from || to ? undefined : (PRESETS.find(({ value }) => value === range) ?? PRESETS[1])
  return {
    tenant,
    tags,
    preset,
    period: preset ? `Last ${preset.words}` : describeRange(from, to),
    key,
    query: () => ({
      ...tenant,
      from: preset ? new Date(Date.now() - preset.ms).toISOString() : from,
      to,
      tags,
    }),
    link: (path, params) => href(path, { ...key, ...params }),
  }
}
