import { Button, NativeSelect } from '@mantine/core'
import { useDisclosure } from '@mantine/hooks'
import { ChevronDown, Users } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Member, Role } from '../../client/teams.ts'
import { useViewer } from '../auth/viewer.ts'
import { ops } from '../backend.ts'
import { day, label } from '../format.ts'
import { setParams } from '../route.ts'
import type { Choice } from '../ui/filters.tsx'
import { type Field, FormDialog } from '../ui/form.tsx'
import { Paged, usePagedList } from '../ui/paged.tsx'
import { Panel } from '../ui/panel.tsx'
import { Empty } from '../ui/states.tsx'
import { type Column, Table } from '../ui/table.tsx'
import { RemoveButton } from './actions.tsx'
import { refreshTeam, type Team } from './team.ts'

function nameOf(member: Member): string {
  return member.email ?? member.displayName ?? member.userId
}

export function RoleInput({ roles, current }: { roles: Choice[]; current?: Role }): ReactNode {
  const description =
    'Members read and reply. Admins also manage members. Owners also manage keys and owners.'
  return (
    <NativeSelect name="role" label="Role" description={description} data={roles} defaultValue={current} />
  )
}

function ChangeRole({ member, roles }: { member: Member; roles: Choice[] }): ReactNode {
  const [opened, dialog] = useDisclosure()
  const title = `Change the role of ${nameOf(member)}`
  const change = (field: Field): Promise<void> =>
    ops.members.setRole(member.organizationId, member.userId, field('role') as Role).then(refreshTeam)
  return (
    <>
      <Button
        variant="default"
        size="xs"
        px="xs"
        rightSection={<ChevronDown size={13} />}
        aria-label={`${label(member.role)}. ${title}`}
        onClick={dialog.open}
      >
        {label(member.role)}
      </Button>
      <FormDialog title={title} submit="Save" opened={opened} onClose={dialog.close} onSubmit={change}>
        <RoleInput roles={roles} current={member.role} />
      </FormDialog>
    </>
  )
}

export function Members({ organizationId, managedRoles }: Team): ReactNode {
  const { profile } = useViewer()
  const list = usePagedList(['team', 'members', organizationId], (page) =>
    ops.members.list(organizationId, page),
  )
  const isManaged = (member: Member): boolean => managedRoles.some(({ value }) => value === member.role)

  function removal(member: Member): ReactNode {
    const remove = (): Promise<Member> => ops.members.remove(organizationId, member.userId)
    if (member.userId === profile.id) {
      return (
        <RemoveButton
          verb="Leave"
          subject="this organization"
          remove={() => remove().then(() => setParams({ organizationId: undefined }))}
        >
          You will need an invitation to come back.
        </RemoveButton>
      )
    }
    if (!isManaged(member)) return null
    return (
      <RemoveButton verb="Remove" subject={nameOf(member)} remove={remove}>
        They lose access at once.
      </RemoveButton>
    )
  }

  const columns: Column<Member>[] = [
    { name: 'Person', cell: (member) => <span className="strong wrap-on-phone">{nameOf(member)}</span> },
    {
      name: 'Role',
      cell: (member) =>
        isManaged(member) ? <ChangeRole member={member} roles={managedRoles} /> : label(member.role),
      width: 112,
    },
    { name: 'Joined', cell: (member) => day(member.createdAt), width: 140, numeric: true, from: 'tablet' },
    { name: 'Action', cell: removal, width: 104, numeric: true },
  ]
  return (
    <Panel title="Members">
      <Paged list={list} empty={<Empty icon={Users} title="No members" />}>
        {(members) => (
          <Table name="Members" columns={columns} rows={members} keyOf={(member) => member.userId} />
        )}
      </Paged>
    </Panel>
  )
}
