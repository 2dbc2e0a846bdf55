import { newCredentials, rotationStep } from '../credential-requests.ts'
import { newPhoto, newScreenshot, screenshotQuery } from '../file-requests.ts'
import { keyLimits, keysQuery, newKey } from '../key-requests.ts'
import {
  invitationToken,
  listQuery,
  newInvitation,
  newStaff,
  organizationName,
  organizationsQuery,
  roleChange,
} from '../team-requests.ts'
import type { RouteDoc } from './route-doc.ts'

type Details = Pick<RouteDoc, 'reply'> & Partial<Pick<RouteDoc, 'auth' | 'query' | 'body'>>

function route(method: RouteDoc['method'], path: string, summary: string, details: Details): RouteDoc {
  return { method, path: `/api/${path}`, summary, auth: ['user', 'secretKey'], ...details }
}

const PAGE = '{items, nextCursor}.'
const MEMBER = '{organizationId, userId, role, email, displayName, createdAt}.'
const UPLOAD = '{bucket, path, url}. PUT the bytes to the url, with their content type.'

const people = [
  route('GET', 'me', 'Who is signed in.', {
    auth: ['user'],
    reply: '{profile, organizations: [{id, name, role}], staffRole, staffNeedsSecondFactor}.',
  }),
  route('DELETE', 'me', 'Delete yourself, unless you are a last owner.', {
    auth: ['user'],
    reply: 'The profile that was deleted.',
  }),
  route('GET', 'staff', 'List staff.', { auth: ['secretKey'], query: listQuery, reply: PAGE }),
  route('POST', 'staff', 'Make a person staff, or change their staff role.', {
    auth: ['secretKey'],
    body: newStaff,
    reply: '{userId, email, role, createdAt}.',
  }),
  route('DELETE', 'staff/:userId', "End a person's staff rights.", {
    auth: ['secretKey'],
    reply: 'The former staff member.',
  }),
]

const organizations = [
  route('POST', 'organizations', 'Make an organization. A signed-in caller becomes its owner.', {
    body: organizationName,
    reply: '{id, name, createdAt}.',
  }),
  route('GET', 'organizations', 'List organizations.', { query: organizationsQuery, reply: PAGE }),
  route('PATCH', 'organizations/:id', 'Rename an organization.', {
    body: organizationName,
    reply: 'The organization.',
  }),
  route('DELETE', 'organizations/:id', 'Delete an organization with its accounts, reviews, keys and files.', {
    reply: 'The organization that was deleted.',
  }),
  route('GET', 'organizations/:id/members', 'List members.', { query: listQuery, reply: PAGE }),
  route('PATCH', 'organizations/:id/members/:userId', 'Change a role.', { body: roleChange, reply: MEMBER }),
  route('DELETE', 'organizations/:id/members/:userId', 'Remove a member, or leave.', { reply: MEMBER }),
  route('GET', 'organizations/:id/invitations', 'List invitations that no one has accepted.', {
    query: listQuery,
    reply: PAGE,
  }),
  route('POST', 'organizations/:id/invitations', 'Invite an address. No mail is sent.', {
    body: newInvitation,
    reply: 'The invitation, with a token that is shown only here.',
  }),
  route('DELETE', 'organizations/:id/invitations/:invitationId', 'Revoke an invitation.', {
    reply: 'The invitation that was revoked.',
  }),
  route('POST', 'invitations/accept', 'Join, as the person whose address was invited.', {
    auth: ['user'],
    body: invitationToken,
    reply: MEMBER,
  }),
]

const keys = [
  route('POST', 'keys', 'Issue a tenant key.', {
    body: newKey,
    reply: 'Its id, prefix and limits, with a key that is shown only here.',
  }),
  route('GET', 'keys', 'List tenant keys.', { query: keysQuery, reply: PAGE }),
  route('GET', 'keys/:id', "A tenant key's usage.", {
    reply: 'Its limits, with usage: [{month, requests, throttled, items}].',
  }),
  route('PATCH', 'keys/:id', "Change a tenant key's limits.", { body: keyLimits, reply: 'Its new limits.' }),
  route('DELETE', 'keys/:id', 'Revoke a tenant key.', { reply: 'Its record, with revokedAt.' }),
]

const credentials = [
  route('PUT', 'accounts/:id/credentials', "Encrypt and store an account's tokens.", {
    body: newCredentials,
    reply: '{accountId, updatedAt}.',
  }),
  route('GET', 'accounts/:id/credentials', "Read an account's tokens.", {
    auth: ['secretKey'],
    reply: '{accountId, accessToken, refreshToken, expiresAt, updatedAt}.',
  }),
  route('DELETE', 'accounts/:id/credentials', "Delete an account's tokens.", { reply: '{deleted}.' }),
  route('GET', 'credentials/keys', 'Count accounts by encryption key.', {
    auth: ['secretKey'],
    reply: '{items: [{keyId, state, accounts}]}.',
  }),
  route('POST', 'credentials/rotate', 'Move up to 200 accounts to the current encryption key.', {
    auth: ['secretKey'],
    body: rotationStep,
    reply: '{keyId, rotated, unreadable, nextCursor}.',
  }),
]

const files: RouteDoc[] = [
  {
    method: 'POST',
    path: '/ingest/screenshots',
    summary: "Sign the upload of a screenshot. Its path goes in an entry's screenshotPath.",
    auth: ['secretKey', 'tenantKey'],
    body: newScreenshot,
    reply: UPLOAD,
  },
  route('GET', 'screenshots', 'Sign the download of a screenshot, for ten minutes.', {
    query: screenshotQuery,
    reply: '{path, url}.',
  }),
  route('POST', 'reviews/:id/photos', "Sign the upload of a review's photo.", {
    body: newPhoto,
    reply: UPLOAD,
  }),
  route('GET', 'reviews/:id/photos', "A review's photos, with URLs that last ten minutes.", {
    reply: '{items: [{path, url, contentType, bytes, createdAt}]}.',
  }),
]

export const routes: RouteDoc[] = [...people, ...organizations, ...keys, ...credentials, ...files]
