import { Select } from '@mantine/core'
import { useQuery } from '@tanstack/react-query'
import { Building2 } from 'lucide-react'
import type { ReactNode } from 'react'
import { useViewer } from '../auth/viewer.ts'
import { ops } from '../backend.ts'
import { href, navigate, useRoute } from '../route.ts'
import { useScope } from './scope.ts'

interface Named {
  id: string
  name: string
}

const ALL = { value: 'all', label: 'All organizations' }

async function everyOrganization(): Promise<Named[]> {
  const organizations: Named[] = []
  let cursor: string | undefined
  do {
    const page = await ops.organizations.list({ cursor, limit: 1000 })
    organizations.push(...page.items)
    cursor = page.nextCursor ?? undefined
  } while (cursor)
  return organizations.toSorted((a, b) => a.name.localeCompare(b.name))
}

/** The organizations that the viewer can read. */
function useOrganizations(): Named[] {
  const { staffRole, organizations } = useViewer()
  const all = useQuery({
    queryKey: ['organizations'],
    queryFn: everyOrganization,
    enabled: staffRole !== null,
    staleTime: 300_000,
  })
  return (staffRole && all.data) || organizations
}

/** The one in the URL, or else the viewer's only one. */
export function useOrganizationId(): string | undefined {
  const { staffRole, organizations } = useViewer()
  const only = !staffRole && organizations.length === 1 ? organizations[0] : undefined
  return useScope().tenant.organizationId ?? only?.id
}

export function OrganizationName({ id }: { id: string }): ReactNode {
  return useOrganizations().find((organization) => organization.id === id)?.name ?? 'An organization'
}

export function OrganizationPicker(): ReactNode {
  const { path } = useRoute()
  const scope = useScope()
  const isStaff = useViewer().staffRole !== null
  const current = useOrganizationId()
  const choices = useOrganizations().map(({ id, name }) => ({ value: id, label: name }))
  if (current && !choices.some(({ value }) => value === current))
    choices.push({ value: current, label: 'Unknown organization' })
  if (isStaff || choices.length > 1) choices.unshift(ALL)

  function choose(value: string | null): void {
    // An account's page, and filters by account or shop, belong to the organization that is being left.
    const section = `/${path.split('/')[1]}`
    navigate(
      href(section, { ...scope.key, organizationId: value && value !== ALL.value ? value : undefined }),
    )
  }

  return (
    <Select
      aria-label="Organization"
      leftSection={<Building2 size={15} />}
      data={choices}
      value={current ?? ALL.value}
      onChange={choose}
      onFocus={(event) => event.target.select()}
      searchable={isStaff || choices.length > 8}
      allowDeselect={false}
      limit={50}
      nothingFoundMessage="No organization matches"
      comboboxProps={{ withinPortal: false, shadow: 'md' }}
    />
  )
}
