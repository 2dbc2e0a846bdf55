import { z } from 'zod'
import { timestamp, uuid } from './fields.ts'
import { email, listQuery, role } from './organizations.ts'
import { pageOf } from './paging.ts'
import { model, type Routes } from './route.ts'

const staffRole = z.enum(['support', 'admin'], 'must be support or admin')

const newStaff = z.object({ email: email.describe('Of a person who has signed up.'), role: staffRole })

export const profile = model('Profile', () =>
  z.object({
    id: uuid,
    email: z.string().nullable(),
    displayName: z.string().nullable(),
    createdAt: timestamp,
  }),
)

export const me = model('Me', () =>
  z.object({
    profile: profile(),
    organizations: z
      .array(z.object({ id: uuid, name: z.string(), role }))
      .describe('Those that the person belongs to, by name. Staff read the others too.'),
    staffRole: staffRole.nullable().describe('Null unless staff rights apply to this session.'),
    staffNeedsSecondFactor: z
      .boolean()
      .describe('The person gets staff rights once this session has passed a second factor.'),
  }),
)

export const staffMember = model('StaffMember', () =>
  z.object({ userId: uuid, email: z.string().nullable(), role: staffRole, createdAt: timestamp }),
)

export const peopleRoutes = {
  'GET api/me': {
    summary: 'Who is signed in.',
    callers: ['user'],
    reply: me,
  },
  'DELETE api/me': {
    summary: 'Delete yourself, unless you are a last owner.',
    callers: ['user'],
    reply: profile,
  },
  'GET api/staff': {
    summary: 'List staff.',
    callers: ['secretKey'],
    query: listQuery,
    reply: pageOf(staffMember),
  },
  'POST api/staff': {
    summary: 'Make a person staff, or change their staff role.',
    callers: ['secretKey'],
    body: newStaff,
    reply: staffMember,
  },
  'DELETE api/staff/:userId': {
    summary: "End a person's staff rights.",
    callers: ['secretKey'],
    reply: staffMember,
  },
} satisfies Routes
