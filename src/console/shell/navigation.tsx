import { Box, Menu, UnstyledButton, useMantineColorScheme } from '@mantine/core'
import { Check, ChevronsUpDown, LogOut, Monitor, Moon, ShieldCheck, Sun } from 'lucide-react'
import type { ReactNode } from 'react'
import { isMuted } from '../alerts/mute.tsx'
import { useOpenAlerts } from '../alerts/open-alerts.tsx'
import { signOut } from '../auth/session.ts'
import { useViewer } from '../auth/viewer.ts'
import { label } from '../format.ts'
import { useRoute } from '../route.ts'
import { OrganizationPicker, useOrganizationId } from '../scope/organizations.tsx'
import { useScope } from '../scope/scope.ts'
import { Tag } from '../ui/marks.tsx'
import { SECTIONS } from './pages.tsx'

const THEMES = [
  { scheme: 'light', name: 'Light', icon: Sun },
  { scheme: 'dark', name: 'Dark', icon: Moon },
  { scheme: 'auto', name: 'System', icon: Monitor },
] as const

function AlertCount(): ReactNode {
  const open = useOpenAlerts().data
  const unmuted = open?.items.filter((alert) => !isMuted(alert)).length
  if (!unmuted) return null
  return (
    <Box ml="auto" lh={1.4}>
      <Tag tone="bad">
        {unmuted}
        {open.nextCursor && '+'}
      </Tag>
    </Box>
  )
}

function ViewerMenu(): ReactNode {
  const { profile, staffRole, organizations } = useViewer()
  const { colorScheme, setColorScheme } = useMantineColorScheme()
  const organizationId = useOrganizationId()
  const role = staffRole ? `staff ${staffRole}` : organizations.find(({ id }) => id === organizationId)?.role
  return (
    <Menu position="top" width="target">
      <Menu.Target>
        <UnstyledButton className="nav-item" px={6}>
          <span className="avatar" aria-hidden>
            {profile.email?.charAt(0)}
          </span>
          <Box component="span" flex={1} miw={0} lh={1.3} className="small">
            <span className="clip strong">{profile.email}</span>
            {role && label(role)}
          </Box>
          <ChevronsUpDown size={14} />
        </UnstyledButton>
      </Menu.Target>
      <Menu.Dropdown>
        {THEMES.map(({ scheme, name, icon: Icon }) => (
          <Menu.Item
            key={scheme}
            leftSection={<Icon size={15} />}
            rightSection={scheme === colorScheme && <Check size={14} role="img" aria-label="in use" />}
            onClick={() => setColorScheme(scheme)}
          >
            {name}
          </Menu.Item>
        ))}
        <Menu.Divider />
        <Menu.Item component="a" href={useScope().link('/security')} leftSection={<ShieldCheck size={15} />}>
          Security
        </Menu.Item>
        <Menu.Item leftSection={<LogOut size={15} />} onClick={signOut}>
          Sign out
        </Menu.Item>
      </Menu.Dropdown>
    </Menu>
  )
}

export function Navigation(): ReactNode {
  const section = `/${useRoute().path.split('/')[1]}`
  const scope = useScope()
  return (
    <>
      <OrganizationPicker />
      <nav aria-label="Pages">
        {SECTIONS.map(({ path, name, icon: Icon }) => (
          <a
            key={path}
            className="nav-item"
            href={scope.link(path)}
            aria-current={path === section ? 'page' : undefined}
          >
            <Icon size={17} />
            {name}
            {path === '/alerts' && <AlertCount />}
          </a>
        ))}
      </nav>
      <ViewerMenu />
    </>
  )
}
