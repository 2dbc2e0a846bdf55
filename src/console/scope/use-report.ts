import { type UseQueryResult, useQuery } from '@tanstack/react-query'
import { type Scope, useScope } from './scope.ts'

/** A report on the current scope, read again each minute while its range reaches the present. */
export function useReport<Report>(
  name: string,
  read: (query: ReturnType<Scope['query']>) => Promise<Report>,
): UseQueryResult<Report> {
  const scope = useScope()
  return useQuery({
    queryKey: ['reports', name, scope.key],
    queryFn: () => read(scope.query()),
    refetchInterval: scope.key.to ? false : 60_000,
  })
}
