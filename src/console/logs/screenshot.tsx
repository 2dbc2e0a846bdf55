import { Image } from '@mantine/core'
import { useQuery } from '@tanstack/react-query'
import type { ReactNode } from 'react'
import { ops } from '../backend.ts'
import { Loaded } from '../ui/states.tsx'

/** A signed URL is good for ten minutes. */
const RENEW_MS = 8 * 60_000

export function Screenshot({ path }: { path: string }): ReactNode {
  const signed = useQuery({
    queryKey: ['screenshot', path],
    queryFn: () => ops.files.screenshot(path),
    refetchInterval: RENEW_MS,
    gcTime: 0,
  })
  return (
    <Loaded query={signed} lines={3}>
      {({ url }) => (
        <a href={url} target="_blank" rel="noreferrer">
          <Image src={url} alt="The page when the operation failed" radius="md" bd="1px solid var(--line)" />
        </a>
      )}
    </Loaded>
  )
}
