import { Burger, Button, Drawer } from '@mantine/core'
import { useDidUpdate, useDisclosure } from '@mantine/hooks'
import { type ReactNode, useRef } from 'react'
import { useAlertEvents } from '../alerts/open-alerts.tsx'
import { useRoute } from '../route.ts'
import { CrashGuard } from './crash-guard.tsx'
import { Navigation } from './navigation.tsx'
import { pageAt } from './pages.tsx'

export function Shell(): ReactNode {
  const route = useRoute()
  const main = useRef<HTMLElement>(null)
  const [isMenuOpen, menu] = useDisclosure()
  const focusPage = (): void => main.current?.focus({ preventScroll: true })
  useAlertEvents()
  useDidUpdate(menu.close, [route])

  // As after a real page load, reading and tabbing start from the top of the new page.
  useDidUpdate(() => {
    scrollTo(0, 0)
    focusPage()
  }, [route.path])

  return (
    <div className="shell">
      <header className="topbar">
        <span className="brand">ReviewOps</span>
        <Burger size="sm" aria-label="Menu" opened={isMenuOpen} onClick={menu.open} />
      </header>
      <Drawer
        title="Menu"
        position="right"
        size={280}
        opened={isMenuOpen}
        onClose={menu.close}
        classNames={{ body: 'menu-body' }}
      >
        <div className="navigation">
          <Navigation />
        </div>
      </Drawer>
      <header className="sidebar">
        <div className="skip">
          <Button onClick={focusPage}>Skip to the page</Button>
        </div>
        <div className="navigation">
          <span className="brand">ReviewOps</span>
          <Navigation />
        </div>
      </header>
      <main ref={main} tabIndex={-1}>
        <CrashGuard key={route.path}>{pageAt(route.path)}</CrashGuard>
      </main>
    </div>
  )
}
