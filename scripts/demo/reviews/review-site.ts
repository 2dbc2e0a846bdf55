import type { SiteReview } from './mock-review-site.ts'

type Replies = SiteReview['replies']

/** The only code that knows the site's addresses. For a real platform, this is where the browser would be. */
export class ReviewSite {
  readonly #url: string

  constructor(url: string) {
    this.#url = url
  }

  readPage(page: number): Promise<SiteReview[]> {
    return this.#request(`reviews?page=${page}`)
  }

  readReplies(reviewId: string): Promise<Replies> {
    return this.#request(`reviews/${encodeURIComponent(reviewId)}/replies`)
  }

  changeReply(reviewId: string, method: 'POST' | 'PUT' | 'DELETE', text: string | null): Promise<Replies> {
    return this.#request(`reviews/${encodeURIComponent(reviewId)}/replies`, { method, body: text })
  }

  async #request<T>(path: string, init?: RequestInit): Promise<T> {
    const response = await fetch(`${this.#url}/${path}`, { ...init, signal: AbortSignal.timeout(10_000) })
    if (response.ok) return response.json()
    throw Object.assign(new Error(await response.text()), { status: response.status })
  }
}
