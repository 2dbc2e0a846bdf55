import { TextInput } from '@mantine/core'
import { KeySquare } from 'lucide-react'
import type { ReactNode } from 'react'
import type { TenantKey } from '../../client/teams.ts'
import { ops } from '../backend.ts'
import { compact, count } from '../format.ts'
import type { Field } from '../ui/form.tsx'
import { Ago, Tag } from '../ui/marks.tsx'
import { Paged, usePagedList } from '../ui/paged.tsx'
import { Panel } from '../ui/panel.tsx'
import { Empty } from '../ui/states.tsx'
import { type Column, Table } from '../ui/table.tsx'
import { IssueButton, RemoveButton } from './actions.tsx'
import type { Team } from './team.ts'

function Name({ name, prefix }: TenantKey): ReactNode {
  return (
    <>
      <span className="strong">{name}</span>
      <span className="clip mono muted">{prefix}…</span>
    </>
  )
}

export function Keys({ organizationId, managedRoles }: Team): ReactNode {
  const list = usePagedList(['team', 'keys', organizationId], (page) =>
    ops.keys.list({ organizationId, ...page }),
  )
  const mayChange = managedRoles.some(({ value }) => value === 'owner')
  const issue = async (field: Field): Promise<string> =>
    (await ops.keys.create({ organizationId, name: field('name') })).key

  function revocation({ id, name, revokedAt }: TenantKey): ReactNode {
    if (revokedAt) return <Tag>Revoked</Tag>
    if (!mayChange) return null
    return (
      <RemoveButton verb="Revoke" subject={`the key ${name}`} remove={() => ops.keys.revoke(id)}>
        Scrapers that use it are refused from now on. This cannot be undone.
      </RemoveButton>
    )
  }

  const columns: Column<TenantKey>[] = [
    { name: 'Key', cell: Name },
    {
      name: 'Used this month',
      cell: (key) => `${count(key.itemsThisMonth)} of ${compact(key.monthlyQuota)}`,
      width: 170,
      numeric: true,
      from: 'tablet',
    },
    {
      name: 'Requests a minute',
      cell: (key) => count(key.requestsPerMinute),
      width: 160,
      numeric: true,
      from: 'desktop',
    },
    {
      name: 'Last used',
      cell: (key) => (key.lastUsedAt ? <Ago time={key.lastUsedAt} /> : 'Never'),
      width: 112,
      numeric: true,
    },
    { name: 'Action', cell: revocation, width: 104, numeric: true },
  ]
  const button = (
    <IssueButton
      title="New key"
      submit="Create key"
      issue={issue}
      instructions="Give this to createLogger as its key, and keep it secret."
    >
      <TextInput
        name="name"
        label="Name"
        description="Such as the scraper that will use it."
        maxLength={200}
        required
        data-autofocus
      />
    </IssueButton>
  )
  const none = (
    <Empty icon={KeySquare} title="No keys yet">
      A key lets a scraper send logs and reviews for this organization alone.
    </Empty>
  )
  return (
    <Panel title="Ingest keys" aside={mayChange && button}>
      <Paged list={list} empty={none}>
        {(keys) => <Table name="Ingest keys" columns={columns} rows={keys} keyOf={({ id }) => id} />}
      </Paged>
    </Panel>
  )
}
