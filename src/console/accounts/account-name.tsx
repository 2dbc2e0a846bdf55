import { useQuery } from '@tanstack/react-query'
import type { ReactNode } from 'react'
import type { Account } from '../../client/accounts.ts'
import { ops } from '../backend.ts'
import { useRoute } from '../route.ts'
import { AppliedFilter } from '../ui/filters.tsx'

const IDS_PER_CALL = 100

let batch: { ids: string[]; accounts: Promise<Account[]> } | undefined

/** The rows of one render share a call. */
async function findAccount(id: string): Promise<Account | undefined> {
  if (!batch || batch.ids.length === IDS_PER_CALL) {
    const ids: string[] = []
    const accounts = new Promise((resolve) => setTimeout(resolve)).then(async () => {
      if (batch?.ids === ids) batch = undefined
      return (await ops.accounts.list({ ids, limit: IDS_PER_CALL })).items
    })
    batch = { ids, accounts }
  }
  batch.ids.push(id)
  return (await batch.accounts).find((account) => account.id === id)
}

function useAccountName(id: string | undefined = ''): string {
  const { data, isPending } = useQuery({
    queryKey: ['account name', id],
    queryFn: async () => (await findAccount(id))?.externalId ?? 'Deleted account',
    enabled: id !== '',
    staleTime: Number.POSITIVE_INFINITY,
  })
  return isPending ? '…' : (data ?? id)
}

export function AccountName({ id }: { id: string }): ReactNode {
  return useAccountName(id)
}

export function AccountFilter(): ReactNode {
  return <AppliedFilter param="accountId" name="Account" text={useAccountName(useRoute().params.accountId)} />
}
