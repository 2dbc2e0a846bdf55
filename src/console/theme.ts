import { type CSSVariablesResolver, createTheme } from '@mantine/core'

const dialog = {
  closeButtonProps: { 'aria-label': 'Close' },
  overlayProps: { backgroundOpacity: 0.4 },
  // Its <header> would count as a second banner of the page.
  attributes: { header: { role: 'none' } },
}

export const theme = createTheme({
  fontFamily: '"Inter Variable", system-ui, sans-serif',
  fontFamilyMonospace: 'ui-monospace, "SF Mono", Menlo, Consolas, "Liberation Mono", monospace',
  fontSizes: { xs: '0.75rem', sm: '0.875rem', md: '0.875rem' },
  defaultRadius: 8,
  cursorType: 'pointer',
  respectReducedMotion: true,
  primaryColor: 'iris',
  primaryShade: 6,
  colors: {
    iris: [
      '#eff0fe',
      '#dfe1fc',
      '#c2c5f8',
      '#a5a9f4',
      '#868bee',
      '#666be4',
      '#4a4fd8',
      '#3d41bb',
      '#33369a',
      '#292b78',
    ],
    gray: [
      '#f7f7f5',
      '#f1f1ee',
      '#e8e7e3',
      '#dddcd7',
      '#cfcec8',
      '#a3a29c',
      '#67666b',
      '#4b4a50',
      '#323137',
      '#1c1b22',
    ],
    dark: [
      '#ececf1',
      '#c3c3cd',
      '#9c9ca9',
      '#8a8a97',
      '#363741',
      '#292a32',
      '#1e1f26',
      '#17181d',
      '#101115',
      '#0b0c0f',
    ],
  },
  components: {
    InputWrapper: { defaultProps: { withAsterisk: false } },
    Drawer: { defaultProps: dialog },
    Modal: { defaultProps: { ...dialog, centered: true, radius: 14, padding: 'lg' } },
    Menu: { defaultProps: { shadow: 'md', withInitialFocusPlaceholder: false, withinPortal: false } },
  },
})

const fromTokens = {
  '--mantine-color-text': 'var(--ink)',
  '--mantine-color-body': 'var(--surface)',
  '--mantine-color-dimmed': 'var(--muted)',
  '--mantine-color-placeholder': 'var(--muted)',
  '--mantine-color-anchor': 'var(--accent-ink)',
  '--mantine-color-error': 'var(--bad-ink)',
  '--mantine-color-red-filled': '#c62f3b',
  '--mantine-color-red-filled-hover': '#ab2530',
}

/** Points Mantine at styles/tokens.css, whose colours all meet WCAG AA. */
export const cssVariables: CSSVariablesResolver = () => ({
  variables: {},
  light: fromTokens,
  dark: fromTokens,
})
