import type { Field } from './column-names.ts'
import { normalizeName } from './normalize-name.ts'
import { firstOf, type Recipe, within } from './recipes.ts'

export interface KnownExport {
  name: string
  /** Columns that together only this export has. `a|b` is either. */
  signs: string[]
  /** What the general reader would miss or mistake. It finds the rest. */
  columns?: Partial<Record<Field, string | Recipe>>
  ratingScale?: number
  /** Some reviews have no id, and get one made. */
  lacksSomeIds?: boolean
}

const PLAY_TEXT = ['comments.userComment.originalText', 'comments.userComment.text']
const AMAZON_PRODUCT = /\/(?:dp|product-reviews|gp\/product)\/(\w{10})/
const AMAZON_REVIEW = /\/(?:customer-reviews|review)\/(R\w{8,})/

/** The first row whose signs a file has names it. To teach the importer another export, add a row. */
export const KNOWN_EXPORTS: KnownExport[] = [
  {
    name: "ReviewOps's own export",
    signs: ['externalReviewId', 'reviewType', 'replyState'],
  },
  {
    name: "Google Play Console's review report",
    signs: ['Package Name', 'Star Rating', 'Review Submit Date and Time|Review Submit Millis Since Epoch'],
    columns: {
      id: within('Review Link', /reviewId=([^&#]+)/i),
      // A spreadsheet rounds the milliseconds to 1.77E+12.
      date: firstOf(['Review Submit Millis Since Epoch', /^(\d+)$/], 'Review Submit Date and Time'),
      replyDate: firstOf(['Developer Reply Millis Since Epoch', /^(\d+)$/], 'Developer Reply Date and Time'),
      editedAt: firstOf(
        ['Review Last Update Millis Since Epoch', /^(\d+)$/],
        'Review Last Update Date and Time',
      ),
    },
    lacksSomeIds: true,
  },
  {
    name: "Google Play's Developer API",
    signs: ['reviewId', 'comments.userComment.starRating'],
    columns: {
      rating: 'comments.userComment.starRating',
      // A tab parts the title from the text.
      title: firstOf(...PLAY_TEXT.map((column): [string, RegExp] => [column, /^([^\t]*)\t/])),
      text: firstOf(...PLAY_TEXT.map((column): [string, RegExp] => [column, /^(?:[^\t]*\t)?(.*)/s])),
      date: 'comments.userComment.lastModified.seconds',
      reply: 'comments.developerComment.text',
      replyDate: 'comments.developerComment.lastModified.seconds',
    },
  },
  {
    name: 'google-play-scraper',
    signs: ['userName', 'score', 'thumbsUpCount|thumbsUp'],
  },
  {
    name: "App Store Connect's API",
    signs: ['attributes.rating', 'attributes.createdDate'],
    columns: {
      shop: within('parent.links.self', /\/apps\/(\d+)/),
      reply: 'response.attributes.responseBody',
      replyDate: 'response.attributes.lastModifiedDate',
    },
  },
  {
    name: "the App Store's RSS feed",
    signs: ['im:rating.label', 'content.label'],
    columns: { shop: within('parent.feed.id.label', /\bid=(\d+)/) },
  },
  {
    name: 'Google Business Profile (its API or Takeout)',
    signs: ['starRating', 'createTime', 'name'],
    columns: {
      shop: within('name', /\blocations\/([^/]+)/),
      editedAt: 'updateTime',
      reviewCount: 'parent.totalReviewCount',
    },
  },
  {
    name: "Google Business Profile's API, for several locations",
    signs: ['review.starRating', 'review.createTime', 'name'],
    columns: { shop: within('name', /\blocations\/([^/]+)/), editedAt: 'review.updateTime' },
  },
  {
    name: "Google Takeout's Maps reviews",
    signs: ['type', 'properties.Star Rating|properties.five_star_rating_published'],
    columns: {
      // Branches of a chain share a name, so the place's number comes first.
      shop: firstOf(
        ['properties.google_maps_url', /(?:cid=|:(?=0x))(\w+)/],
        'properties.Location.Business Name',
        'properties.location.name',
      ),
      shopName: firstOf('properties.Location.Business Name', 'properties.location.name'),
      rating: firstOf('properties.five_star_rating_published', 'properties.Star Rating'),
      text: firstOf('properties.review_text_published', 'properties.Review Comment'),
      date: firstOf('properties.date', 'properties.Published'),
    },
  },
  {
    name: "Google's Places API",
    signs: ['name', 'relativePublishTimeDescription', 'authorAttribution.displayName'],
    columns: { id: 'name', shop: within('name', /^places\/([^/]+)/) },
  },
  {
    name: "Apify's Google Maps reviews",
    signs: ['placeId', 'publishedAtDate', 'stars'],
    columns: { reviewCount: 'reviewsCount' },
  },
  {
    name: "Outscraper's Google Maps reviews",
    signs: ['author_title', 'review_rating', 'review_timestamp|review_datetime_utc'],
    columns: { reviewCount: firstOf('reviews', 'parent.reviews') },
  },
  {
    name: "Trustpilot's business export",
    signs: ['Review Id', 'Review Stars', 'Business Unit Id'],
    columns: {
      shop: firstOf('Location Id', 'Business Unit Id'),
      shopName: firstOf('Location Name', 'Webshop Name', 'Domain Url'),
    },
  },
  {
    name: "Trustpilot's API or pages",
    signs: ['consumer.displayName', 'stars|dates.publishedDate'],
    columns: { shop: firstOf('location.id', 'businessUnit.id'), editedAt: 'dates.updatedDate' },
  },
  {
    name: "Apify's Amazon reviews",
    signs: ['ratingScore', 'reviewDescription'],
    columns: {
      id: firstOf('reviewId', ['reviewUrl', AMAZON_REVIEW]),
      shop: firstOf('productAsin', 'asin', ['input', AMAZON_PRODUCT]),
      date: firstOf('date', 'reviewedIn'),
    },
    lacksSomeIds: true,
  },
  {
    name: "Amazon's customer reviews data set",
    signs: ['product_parent', 'star_rating', 'review_body'],
    columns: { shopName: 'product_title', title: 'review_headline' },
  },
  {
    name: "UCSD's Amazon reviews data set",
    signs: ['overall', 'reviewText', 'reviewTime|unixReviewTime'],
    columns: { title: 'summary', date: firstOf('unixReviewTime', 'reviewTime') },
  },
  { name: 'Amazon reviews', signs: ['asin|productAsin|parent_asin'] },
  {
    name: "Booking.com's extranet export",
    signs: [
      'Positive review|Positive Bewertung|Commentaire positif|Comentario positivo|Recensione positiva',
      'Negative review|Negative Bewertung|Commentaire négatif|Comentario negativo|Recensione negativa',
      'Review score|Reviewer_Score|Buchungsnummer|Numéro de réservation|Número de reserva|Numero di prenotazione',
    ],
    ratingScale: 10,
  },
  {
    name: "Apify's Booking.com reviews",
    signs: ['likedText', 'dislikedText', 'rating'],
    ratingScale: 10,
  },
  {
    name: 'Airbnb reviews',
    signs: ['reviewer.firstName', 'reviewee.id|reviewee.firstName|localizedDate'],
    columns: { shop: firstOf('listingId', 'roomId', ['startUrl', /\/rooms\/(\d+)/]) },
  },
  {
    name: "Inside Airbnb's reviews",
    signs: ['listing_id', 'reviewer_id', 'reviewer_name', 'comments'],
  },
]

export const [OWN_EXPORT] = KNOWN_EXPORTS

const SIGNS = KNOWN_EXPORTS.map(({ signs }) => signs.map((sign) => sign.split('|').map(normalizeName)))

export function recognizeExport(names: string[]): KnownExport | undefined {
  const present = new Set(names.map(normalizeName))
  return KNOWN_EXPORTS.find((_, row) => SIGNS[row]?.every((sign) => sign.some((name) => present.has(name))))
}
