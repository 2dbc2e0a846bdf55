import {
  Bell,
  Compass,
  KeyRound,
  LayoutDashboard,
  MessageSquareText,
  ScrollText,
  Store,
  Users,
  Waypoints,
} from 'lucide-react'
import type { ReactNode } from 'react'
import { AccountPage } from '../accounts/account-page.tsx'
import { AccountsPage } from '../accounts/accounts-page.tsx'
import { AlertsPage } from '../alerts/alerts-page.tsx'
import { SecurityPage } from '../auth/security-page.tsx'
import { LogsPage } from '../logs/logs-page.tsx'
import { OverviewPage } from '../overview/overview-page.tsx'
import { ProxiesPage } from '../proxies/proxies-page.tsx'
import { ReviewsPage } from '../reviews/reviews-page.tsx'
import { ShopsPage } from '../reviews/shops-page.tsx'
import { TeamPage } from '../team/team-page.tsx'
import { MoreLink } from '../ui/marks.tsx'
import { Page } from '../ui/page.tsx'
import { Empty } from '../ui/states.tsx'

/** The pages of the navigation, in its order. */
export const SECTIONS = [
  { path: '/', name: 'Overview', icon: LayoutDashboard, page: <OverviewPage /> },
  { path: '/accounts', name: 'Accounts', icon: KeyRound, page: <AccountsPage /> },
  { path: '/logs', name: 'Logs', icon: ScrollText, page: <LogsPage /> },
  { path: '/proxies', name: 'Proxies', icon: Waypoints, page: <ProxiesPage /> },
  { path: '/alerts', name: 'Alerts', icon: Bell, page: <AlertsPage /> },
  { path: '/reviews', name: 'Reviews', icon: MessageSquareText, page: <ReviewsPage /> },
  { path: '/shops', name: 'Shops', icon: Store, page: <ShopsPage /> },
  { path: '/team', name: 'Members and keys', icon: Users, page: <TeamPage /> },
]

function NotFound(): ReactNode {
  return (
    <Page title="Not found">
      <div className="panel">
        <Empty
          icon={Compass}
          title="There is no such page"
          action={<MoreLink href="#/">Go to the overview</MoreLink>}
        />
      </div>
    </Page>
  )
}

export function pageAt(path: string): ReactNode {
  const accountId = path.match(/^\/accounts\/([\w-]+)$/)?.[1]
  if (accountId) return <AccountPage id={accountId} />
  if (path === '/security') return <SecurityPage />
  return SECTIONS.find((section) => section.path === path)?.page ?? <NotFound />
}
