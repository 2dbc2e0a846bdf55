import { TextInput } from '@mantine/core'
import type { ReactNode } from 'react'
import { AuthPage, TextButton } from '../auth/auth-page.tsx'
import { ops, queries } from '../backend.ts'
import { href, navigate } from '../route.ts'
import { type Field, Form } from '../ui/form.tsx'

async function enter(organizationId: string): Promise<void> {
  await queries.invalidateQueries()
  navigate(href('/', { organizationId }), { replace: true })
}

export async function createOrganization(field: Field): Promise<void> {
  const { id } = await ops.organizations.create({ name: field('name') })
  await enter(id)
}

export function OrganizationNameInput(): ReactNode {
  return <TextInput name="name" label="Organization name" maxLength={200} required data-autofocus />
}

export function FirstOrganization(): ReactNode {
  return (
    <AuthPage
      title="Welcome"
      intro="Make an organization for your shops. To join one instead, open the invitation link that you were sent."
    >
      <Form submit="Create organization" onSubmit={createOrganization}>
        <OrganizationNameInput />
      </Form>
    </AuthPage>
  )
}

export function AcceptInvitation({ token }: { token: string }): ReactNode {
  async function accept(): Promise<void> {
    const { organizationId } = await ops.invitations.accept(token)
    await enter(organizationId)
  }
  return (
    <AuthPage
      title="You are invited"
      intro="Accept to join the organization. Its members will see your email address."
    >
      <Form submit="Accept the invitation" onSubmit={accept} />
      <TextButton onClick={() => navigate('#/')}>Not now</TextButton>
    </AuthPage>
  )
}
