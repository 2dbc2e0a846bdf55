import { Component, type ReactNode } from 'react'
import { Failure } from '../ui/states.tsx'

/** Keeps the navigation alive when a page fails to draw. React offers this only to classes. */
export class CrashGuard extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {}

  static getDerivedStateFromError(error: Error): { error: Error } {
    return { error }
  }

  override render(): ReactNode {
    const { error } = this.state
    return error ? <Failure error={error} retry={() => location.reload()} /> : this.props.children
  }
}
