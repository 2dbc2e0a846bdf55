import { Button, Divider, Stack } from '@mantine/core'
import type { Provider } from '@supabase/supabase-js'
import { useMutation, useQuery } from '@tanstack/react-query'
import type { ReactNode } from 'react'
import { auth, project } from '../backend.ts'
import { label } from '../format.ts'
import { Refusal } from '../ui/states.tsx'
import { returnAddress, succeeded } from './session.ts'

const NOT_OAUTH = ['email', 'phone', 'anonymous_users']
const NAMES: Record<string, string> = {
  github: 'GitHub',
  gitlab: 'GitLab',
  azure: 'Microsoft',
  linkedin_oidc: 'LinkedIn',
  slack_oidc: 'Slack',
}

/** supabase-js has no call for this public route of Auth. */
async function enabledProviders(): Promise<Provider[]> {
  const response = await fetch(new URL('auth/v1/settings', project.url.replace(/\/?$/, '/')), {
    headers: { apikey: project.key },
  })
  const { external }: { external: Record<string, boolean> } = await response.json()
  return Object.keys(external).filter((name) => external[name] && !NOT_OAUTH.includes(name)) as Provider[]
}

/** A button for each provider that the project has turned on. */
export function OAuthButtons(): ReactNode {
  const providers = useQuery({ queryKey: ['providers'], queryFn: enabledProviders }).data ?? []
  const signIn = useMutation({
    mutationFn: (provider: Provider) =>
      succeeded(auth.signInWithOAuth({ provider, options: { redirectTo: returnAddress() } })),
  })
  if (providers.length === 0) return null
  return (
    <Stack gap="xs">
      {providers.map((provider) => (
        <Button key={provider} variant="default" onClick={() => signIn.mutate(provider)}>
          Continue with {NAMES[provider] ?? label(provider)}
        </Button>
      ))}
      <Refusal error={signIn.error} />
      <Divider label="or" mt="xs" />
    </Stack>
  )
}
