import { z } from 'zod'
import { plainText, timestamp, uuid } from './fields.ts'
import { pageOf, pageQuery } from './paging.ts'
import { model, type Routes, USER_OR_SECRET_KEY } from './route.ts'

export const role = z.enum(['member', 'admin', 'owner'], 'must be member, admin or owner')

// What a browser's email field accepts.
export const email = plainText(254).regex(z.regexes.html5Email, 'must be an email address')

export const listQuery = z.object(pageQuery)

const organizationsQuery = listQuery.extend({
  q: plainText(200).optional().describe('A part of the name, or the id.'),
})

const organizationName = z.object({ name: plainText(200) })

const roleChange = z.object({ role })

const newInvitation = z.object({ email, role: role.default('member') })

const invitationToken = z.object({ token: plainText(200) })

export const organization = model('Organization', () =>
  z.object({ id: uuid, name: z.string(), createdAt: timestamp }),
)

export const member = model('Member', () =>
  z.object({
    organizationId: uuid,
    userId: uuid,
    role,
    email: z.string().nullable(),
    displayName: z.string().nullable(),
    createdAt: timestamp,
  }),
)

export const invitation = model('Invitation', () =>
  z.object({
    id: uuid,
    organizationId: uuid,
    email: z.string(),
    role,
    invitedBy: uuid.nullable(),
    createdAt: timestamp,
    expiresAt: timestamp,
    isExpired: z.boolean(),
  }),
)

export const organizationRoutes = {
  'POST api/organizations': {
    summary: 'Make an organization. A signed-in caller becomes its owner.',
    callers: USER_OR_SECRET_KEY,
    body: organizationName,
    reply: organization,
  },
  'GET api/organizations': {
    summary: 'List organizations.',
    callers: USER_OR_SECRET_KEY,
    query: organizationsQuery,
    reply: pageOf(organization),
  },
  'PATCH api/organizations/:id': {
    summary: 'Rename an organization.',
    callers: USER_OR_SECRET_KEY,
    body: organizationName,
    pathLast: true,
    reply: organization,
  },
  'DELETE api/organizations/:id': {
    summary: 'Delete an organization with its accounts, reviews, keys and files.',
    callers: USER_OR_SECRET_KEY,
    reply: organization,
  },
  'GET api/organizations/:id/members': {
    summary: 'List members.',
    callers: USER_OR_SECRET_KEY,
    query: listQuery,
    reply: pageOf(member),
  },
  'PATCH api/organizations/:id/members/:userId': {
    summary: 'Change a role.',
    callers: USER_OR_SECRET_KEY,
    body: roleChange,
    pathLast: true,
    reply: member,
  },
  'DELETE api/organizations/:id/members/:userId': {
    summary: 'Remove a member, or leave.',
    callers: USER_OR_SECRET_KEY,
    reply: member,
  },
  'GET api/organizations/:id/invitations': {
    summary: 'List invitations that no one has accepted.',
    callers: USER_OR_SECRET_KEY,
    query: listQuery,
    reply: pageOf(invitation),
  },
  'POST api/organizations/:id/invitations': {
    summary: 'Invite an address. No mail is sent.',
    callers: USER_OR_SECRET_KEY,
    body: newInvitation,
    pathLast: true,
    reply: () => invitation().extend({ token: z.string().describe('Shown only here.') }),
  },
  'DELETE api/organizations/:id/invitations/:invitationId': {
    summary: 'Revoke an invitation.',
    callers: USER_OR_SECRET_KEY,
    reply: invitation,
  },
  'POST api/invitations/accept': {
    summary: 'Join, as the person whose address was invited.',
    callers: ['user'],
    body: invitationToken,
    reply: member,
  },
} satisfies Routes
