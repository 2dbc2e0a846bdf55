import { Button } from '@mantine/core'
import { useDisclosure } from '@mantine/hooks'
import { Building2, Plus } from 'lucide-react'
import type { ReactNode } from 'react'
import { useRoleIn, useViewer } from '../auth/viewer.ts'
import { OrganizationName, useOrganizationId } from '../scope/organizations.tsx'
import { FormDialog } from '../ui/form.tsx'
import { Page } from '../ui/page.tsx'
import { Empty } from '../ui/states.tsx'
import { Invitations } from './invitations.tsx'
import { createOrganization, OrganizationNameInput } from './joining.tsx'
import { Keys } from './keys.tsx'
import { Members } from './members.tsx'
import { rolesManagedBy } from './team.ts'

function NewOrganization(): ReactNode {
  const [opened, dialog] = useDisclosure()
  return (
    <>
      <Button variant="default" leftSection={<Plus size={16} />} onClick={dialog.open}>
        New organization
      </Button>
      <FormDialog
        title="New organization"
        submit="Create"
        opened={opened}
        onClose={dialog.close}
        onSubmit={createOrganization}
      >
        <OrganizationNameInput />
      </FormDialog>
    </>
  )
}

function Panels({ organizationId }: { organizationId: string }): ReactNode {
  const { staffRole } = useViewer()
  const ownRole = useRoleIn(organizationId)
  const team = { organizationId, managedRoles: rolesManagedBy(staffRole === 'admin' ? 'owner' : ownRole) }
  return (
    <>
      <Members {...team} />
      {staffRole || team.managedRoles.length > 0 ? (
        <>
          <Invitations {...team} />
          <Keys {...team} />
        </>
      ) : (
        <p className="muted">Invitations and keys are for admins and owners.</p>
      )}
    </>
  )
}

export function TeamPage(): ReactNode {
  const id = useOrganizationId()
  return (
    <Page
      title="Members and keys"
      subtitle={id && <OrganizationName id={id} />}
      controls={<NewOrganization />}
    >
      {id ? (
        <Panels key={id} organizationId={id} />
      ) : (
        <div className="panel">
          <Empty icon={Building2} tone="accent" title="Choose an organization">
            Members and keys belong to one. Pick it at the top of the menu.
          </Empty>
        </div>
      )}
    </Page>
  )
}
