import { TextInput } from '@mantine/core'
import { MailPlus } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Invitation, Role } from '../../client/teams.ts'
import { ops } from '../backend.ts'
import { day, label } from '../format.ts'
import { href } from '../route.ts'
import type { Field } from '../ui/form.tsx'
import { Paged, usePagedList } from '../ui/paged.tsx'
import { Panel } from '../ui/panel.tsx'
import { Empty } from '../ui/states.tsx'
import { type Column, Table } from '../ui/table.tsx'
import { IssueButton, RemoveButton } from './actions.tsx'
import { RoleInput } from './members.tsx'
import type { Team } from './team.ts'

export function Invitations({ organizationId, managedRoles }: Team): ReactNode {
  const list = usePagedList(['team', 'invitations', organizationId], (page) =>
    ops.invitations.list(organizationId, page),
  )
  const mayChange = managedRoles.length > 0

  async function invite(field: Field): Promise<string> {
    const { token } = await ops.invitations.create(organizationId, {
      email: field('email'),
      role: field('role') as Role,
    })
    // In the fragment, the token never reaches the static host's logs.
    return location.origin + location.pathname + href('/invitation', { token })
  }

  const revocation = ({ id, email }: Invitation): ReactNode => (
    <RemoveButton
      verb="Revoke"
      subject={`the invitation of ${email}`}
      remove={() => ops.invitations.revoke(organizationId, id)}
    >
      Its link stops working.
    </RemoveButton>
  )
  const columns: Column<Invitation>[] = [
    { name: 'Invited', cell: ({ email }) => <span className="strong wrap-on-phone">{email}</span> },
    { name: 'Role', cell: ({ role }) => label(role), width: 112 },
    {
      name: 'Expires',
      cell: ({ expiresAt, isExpired }) => (isExpired ? 'Expired' : day(expiresAt)),
      width: 140,
      numeric: true,
      from: 'tablet',
    },
    { name: 'Action', cell: (invitation) => mayChange && revocation(invitation), width: 104, numeric: true },
  ]
  const button = (
    <IssueButton
      title="Invite someone"
      submit="Create link"
      issue={invite}
      instructions="Send them this link. It works once, and only for their address."
    >
      <TextInput type="email" name="email" label="Email" required data-autofocus />
      <RoleInput roles={managedRoles} />
    </IssueButton>
  )
  return (
    <Panel title="Invitations" aside={mayChange && button}>
      <Paged list={list} empty={<Empty icon={MailPlus} title="No one is waiting to join" />}>
        {(invitations) => (
          <Table name="Invitations" columns={columns} rows={invitations} keyOf={({ id }) => id} />
        )}
      </Paged>
    </Panel>
  )
}
