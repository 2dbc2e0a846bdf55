import { Button } from '@mantine/core'
import { type UseInfiniteQueryResult, useInfiniteQuery } from '@tanstack/react-query'
import type { ReactNode } from 'react'
import type { Page } from '../../../supabase/functions/_shared/contract/paging.ts'
import { count } from '../format.ts'
import { Loaded } from './states.tsx'

const PAGE_SIZE = 50

export type PagedList<Item> = UseInfiniteQueryResult<Item[]>

/** A list that grows by a page at a time. */
export function usePagedList<Item>(
  queryKey: unknown[],
  list: (page: { cursor?: string; limit: number }) => Promise<Page<Item>>,
): PagedList<Item> {
  return useInfiniteQuery({
    queryKey,
    queryFn: ({ pageParam }) => list({ cursor: pageParam, limit: PAGE_SIZE }),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.nextCursor,
    select: ({ pages }) => pages.flatMap((page) => page.items),
  })
}

interface PagedProps<Item> {
  list: PagedList<Item>
  empty: ReactNode
  children(items: Item[]): ReactNode
}

export function Paged<Item>({ list, empty, children }: PagedProps<Item>): ReactNode {
  const show = (items: Item[]): ReactNode => (
    <>
      {children(items)}
      {(list.hasNextPage || items.length > PAGE_SIZE) && (
        <div className="panel-footer">
          <span role="status">
            Showing {list.hasNextPage ? 'the first' : 'all'} {count(items.length)}
          </span>
          {list.hasNextPage && (
            // It stays enabled while it loads, so that it keeps the keyboard's focus.
            <Button variant="default" size="xs" onClick={() => list.fetchNextPage({ cancelRefetch: false })}>
              {list.isFetchingNextPage ? 'Loading…' : 'Show more'}
            </Button>
          )}
        </div>
      )}
    </>
  )
  return (
    <Loaded query={list} lines={8}>
      {(items) => (items.length === 0 ? empty : show(items))}
    </Loaded>
  )
}
