import { type Environment, isLoopback } from './environment.ts'

export interface HostedProject {
  projectRef: string
  accessToken?: string
  /** Where the Management API is. A project on this machine has none. */
  managementUrl?: string
}

/** The hosted project that an environment names, if it names one. */
export function hostedProjectOf({ url, variables }: Environment): HostedProject | undefined {
  const projectRef = variables.SUPABASE_PROJECT_REF || /^https:\/\/([a-z]{20})\.supabase\.co$/.exec(url)?.[1]
  if (!projectRef) return undefined
  // The token belongs to a person and not to a project, so it may come from the shell.
  const accessToken = variables.SUPABASE_ACCESS_TOKEN || process.env.SUPABASE_ACCESS_TOKEN
  return { projectRef, accessToken, managementUrl: isLoopback(url) ? undefined : 'https://api.supabase.com' }
}

/** A page of the project's configuration, or undefined when it cannot be had: a token may lack the permission. */
export async function readConfiguration<T>(project: HostedProject, page: string): Promise<T | undefined> {
  const { projectRef, accessToken, managementUrl } = project
  if (!accessToken || !managementUrl) return undefined
  try {
    const response = await fetch(`${managementUrl}/v1/projects/${projectRef}/config/${page}`, {
      headers: { authorization: `Bearer ${accessToken}` },
      signal: AbortSignal.timeout(15_000),
    })
    return response.ok ? ((await response.json()) as T) : undefined
  } catch {
    return undefined
  }
}
