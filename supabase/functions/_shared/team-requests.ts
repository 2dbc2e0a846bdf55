import { z } from 'zod'
import { plainText } from './contract/fields.ts'
import { pageQuery } from './contract/paging.ts'

const role = z.enum(['member', 'admin', 'owner'], 'must be member, admin or owner')

// What a browser's email field accepts.
const email = plainText(254).regex(z.regexes.html5Email, 'must be an email address')

export const listQuery = z.object(pageQuery)

export const organizationsQuery = listQuery.extend({
  q: plainText(200).optional().describe('A part of the name, or the id.'),
})

export const organizationName = z.object({ name: plainText(200) })

export const roleChange = z.object({ role })

export const newInvitation = z.object({ email, role: role.default('member') })

export const invitationToken = z.object({ token: plainText(200) })

export const newStaff = z.object({
  email: email.describe('Of a person who has signed up.'),
  role: z.enum(['support', 'admin'], 'must be support or admin'),
})
