import { useQuery } from '@tanstack/react-query'
import { type ReactNode, useState } from 'react'
import { AuthPage, TextButton } from './auth/auth-page.tsx'
import { authenticatorOf, CodeForm, Enrolment, hasPassedSecondFactor } from './auth/second-factor.tsx'
import { useSession } from './auth/session.ts'
import { SignIn } from './auth/sign-in.tsx'
import { Viewer } from './auth/viewer.ts'
import { ops } from './backend.ts'
import { useRoute } from './route.ts'
import { Shell } from './shell/shell.tsx'
import { AcceptInvitation, FirstOrganization } from './team/joining.tsx'
import { Failure, Loading } from './ui/states.tsx'

function SignedIn(): ReactNode {
  const { path, params } = useRoute()
  const { data: me, error, refetch } = useQuery({ queryKey: ['me'], queryFn: ops.me.get })
  const [isPostponed, setPostponed] = useState(false)

  if (!me) {
    return (
      <AuthPage title="Signing in">
        {error ? <Failure error={error} retry={refetch} /> : <Loading lines={2} />}
      </AuthPage>
    )
  }
  if (path === '/invitation') return <AcceptInvitation token={params.token ?? ''} />
  if (me.staffNeedsSecondFactor && !isPostponed) {
    return (
      <AuthPage title="Add a second factor" intro="Staff read every organization, so their rights need one.">
        <Enrolment />
        <TextButton onClick={() => setPostponed(true)}>Continue without staff rights</TextButton>
      </AuthPage>
    )
  }
  if (me.organizations.length === 0 && !me.staffRole) return <FirstOrganization />
  return (
    <Viewer value={me}>
      <Shell />
    </Viewer>
  )
}

export function App(): ReactNode {
  const session = useSession()
  if (session === undefined) return null
  if (session === null) return <SignIn />

  const authenticator = authenticatorOf(session)
  if (authenticator && !hasPassedSecondFactor(session)) {
    return (
      <AuthPage title="Enter your code" intro="Your authenticator app shows it.">
        <CodeForm factorId={authenticator.id} />
      </AuthPage>
    )
  }
  return <SignedIn key={session.user.id} />
}
