import type { Tags } from '../../../_shared/contract/tag-params.ts'

/** A row of private.clickhouse_scope: what Postgres lets a caller read from ClickHouse. */
export interface Scope {
  /** Null is every organization. */
  organizations: string[] | null
  since: string
  until: string
  /** The time of the cursor. */
  before: string | null
  hasLiveRows: boolean
  hasAllRows: boolean
  /** The end of the newest archived month in the range. */
  archivedUntil: string | null
}

export const TIME = "DateTime64(6, 'UTC')"

/** The conditions that every query starts from. They take the scope as their parameters. */
export function scopeConditions({ organizations }: Scope): string[] {
  const range = [`created_at >= {since:${TIME}}`, `created_at < {until:${TIME}}`]
  return organizations === null ? range : [...range, 'organization_id in {organizations:Array(UUID)}']
}

/** One condition for each tag, and their parameters. */
export function tagFilter(tags: Tags = {}): { conditions: string[]; params: Record<string, string> } {
  const pairs = Object.entries(tags)
  return {
    conditions: pairs.map(
      (_, at) => `JSONExtractString(ifNull(tags, '{}'), {tagName${at}:String}) = {tagValue${at}:String}`,
    ),
    params: Object.fromEntries(
      pairs.flatMap(([name, value], at) => [
        [`tagName${at}`, name],
        [`tagValue${at}`, value],
      ]),
    ),
  }
}

export function scopeParams({ organizations, since, until }: Scope): Record<string, unknown> {
  return { organizations, since, until }
}
