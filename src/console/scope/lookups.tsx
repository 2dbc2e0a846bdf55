import { useQuery } from '@tanstack/react-query'
import type { ReactNode } from 'react'
import { ops } from '../backend.ts'
import { label } from '../format.ts'
import { SelectFilter } from '../ui/filters.tsx'

function useLookups(): Awaited<ReturnType<typeof ops.lookups>> {
  const { data } = useQuery({ queryKey: ['lookups'], queryFn: ops.lookups, staleTime: 600_000 })
  return data ?? { platforms: [], operationTypes: [] }
}

export function PlatformName({ id }: { id: string }): ReactNode {
  return useLookups().platforms.find((platform) => platform.id === id)?.name ?? id
}

export function PlatformFilter(): ReactNode {
  const choices = useLookups().platforms.map(({ id, name }) => ({ value: id, label: name }))
  return <SelectFilter param="platform" name="Platform" all="All platforms" choices={choices} />
}

export function OperationFilter(): ReactNode {
  const choices = useLookups().operationTypes.map(({ id }) => ({ value: id, label: label(id) }))
  return <SelectFilter param="operationType" name="Operation" all="All operations" choices={choices} />
}
