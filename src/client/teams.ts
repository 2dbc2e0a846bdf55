import { type CredentialsClient, credentialsClient } from './credentials.ts'
import { type FilesClient, filesClient } from './files.ts'
import type { Invoke } from './invoke.ts'
import { type KeysClient, keysClient } from './keys.ts'
import { type OrganizationClients, organizationClients } from './organizations.ts'
import { type PeopleClients, peopleClients } from './people.ts'

export type { CredentialKey, Credentials, RotationStep } from './credentials.ts'
export type { Image, Photo } from './files.ts'
export type { KeyUsage, TenantKey } from './keys.ts'
export type { Invitation, Member, Organization, Role } from './organizations.ts'
export type { Me, Profile, StaffMember, StaffRole } from './people.ts'

export interface TeamClients extends OrganizationClients, PeopleClients {
  keys: KeysClient
  credentials: CredentialsClient
  files: FilesClient
}

export function teamClients(invoke: Invoke): TeamClients {
  return {
    ...organizationClients(invoke),
    ...peopleClients(invoke),
    keys: keysClient(invoke),
    credentials: credentialsClient(invoke),
    files: filesClient(invoke),
  }
}
