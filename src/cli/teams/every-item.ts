import type { Page } from '../../../supabase/functions/_shared/contract/paging.ts'

/** A whole list, as one page. */
export async function everyItem<Item>(
  list: (page: { limit: number; cursor?: string }) => Promise<Page<Item>>,
): Promise<Page<Item>> {
  const items: Item[] = []
  let cursor: string | undefined
  do {
    const page = await list({ limit: 1000, cursor })
    items.push(...page.items)
    cursor = page.nextCursor ?? undefined
  } while (cursor)
  return { items, nextCursor: null }
}
