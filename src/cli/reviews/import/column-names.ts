const list = (names: string): string[] => names.trim().split(/\s+/)

/**
 * What scrapers, platforms' own exports and spreadsheets call each field, likeliest first. Case, spaces and
 * punctuation are ignored, so `author.name` also matches a nested JSON key and a column "Author name".
 * `parent.` marks a key of the JSON object that holds the list of reviews. New names go in `LATER_NAMES`,
 * and words of other languages in column-vocabulary.ts.
 */
export const COLUMN_NAMES = {
  id: list(`
    externalReviewId reviewId externalId reviewUid reviewKey id id.label node.id uuid
    리뷰ID 리뷰번호 리뷰글번호 리뷰아이디 レビューID 口コミID クチコミID 评论ID 評論ID BewertungsID`),
  shop: list(`
    externalShopId shopId storeId placeId locationId businessUnitId businessUnit.id restaurantId hotelId
    listingId appId packageName googleId asin productId
    매장ID 매장번호 매장코드 가게ID 가게번호 업체ID 店舗ID 店舗コード 店舗番号 店铺ID 门店ID
    parent.externalShopId parent.shopId parent.storeId parent.placeId parent.locationId parent.appId
    parent.shop.id parent.store.id parent.place.id businessId parent.businessId`),
  shopName: list(`
    shopName storeName placeName locationName businessName restaurantName hotelName companyName appName
    shop store place business restaurant branch
    매장명 매장 가게명 가게이름 가게 업체명 상호명 지점명 店舗名 店舗 店名 店铺 门店 Filiale Geschäft magasin tienda
    parent.shopName parent.storeName parent.placeName parent.shop parent.shop.name parent.name parent.title`),
  rating: list(`
    reviewRating starRating stars rating reviewStars reviewScore score ratingValue rating.value star
    reviewRating.ratingValue overallRating numberOfStars im:rating.label node.rating
    별점 평점 구매자평점 점수 評価 総合評価 星 点数 評点 评分 評分 星级
    Sterne Bewertung note étoiles puntuación calificación valoración estrellas nota voto`),
  text: list(`
    reviewText reviewContent reviewBody content text body comment review comments reviewComment
    originalText.text text.text content.label node.text message feedback snippet description
    리뷰내용 리뷰상세내용 리뷰 내용 후기 본문 レビュー本文 レビュー内容 口コミ内容 本文 口コミ クチコミ レビュー コメント
    内容 评论内容 評論內容 评论 評論 Bewertungstext Kommentar commentaire avis texte comentario reseña texto commento`),
  title: list('reviewTitle title headline title.label 제목 タイトル 标题 Titel titre título'),
  author: list(`
    authorName reviewerName author reviewer authorTitle reviewer.displayName consumer.displayName
    authorAttribution.displayName author.name.label reviewUsername userName customerName consumerName
    reviewerNickname nickname displayName user customer writer reviewedBy postedBy writtenBy submittedBy name
    작성자 작성자명 닉네임 고객명 등록자 이름 投稿者 投稿者名 ニックネーム ユーザー名 名前 用户名 作者 昵称
    Autor Verfasser Kunde auteur autore cliente`),
  date: list(`
    createdAt reviewTimestamp publishedAtDate isoDate reviewSubmitMillisSinceEpoch reviewSubmitDateAndTime
    reviewDatetimeUtc reviewDate reviewCreated reviewCreatedAt reviewTime publishedDate dates.publishedDate
    datePublished publishedAt publishTime createTime createdDate dateCreated timeCreated created postedAt
    postedDate postedOn datePosted submittedAt date datetime at timestamp time node.createdAt updated.label
    작성일 작성일시 작성일자 리뷰작성일 리뷰등록일 등록일 등록일시 날짜 일자 投稿日 投稿日時 作成日 日付 日時
    评论时间 发布时间 日期 时间 Datum Bewertungsdatum fecha data`),
  time: list('time timeOfDay reviewTime 시간 시각 작성시간 時刻 時間 Uhrzeit heure hora'),
  reply: list(`
    ownerReply ownerResponse ownerAnswer responseFromOwnerText responseFromOwner replyContent replyText
    reviewReply.comment companyReply.text companyReply developerReplyText developerResponse.body
    developerResponse ownerResponse.text ownerReply.text ownerReply.content ownerComment businessReply
    businessResponse managementResponse reply.message reply.comment reply.body response.snippet responseText
    reply response answer
    사장님답글 사장님댓글 사장님답변 답글내용 답글 답변 オーナー返信 オーナーからの返信 店舗からの返信 返信内容 返信
    商家回复 回复 回覆 Antwort réponse respuesta risposta resposta`),
  replyDate: list(`
    ownerRepliedAt ownerAnswerTimestamp responseFromOwnerDate repliedAt replyDate replyCreatedAt
    ownerReplyDate ownerResponseDate ownerReply.createdAt reviewReply.updateTime companyReply.createdAt
    companyReplyDate developerReplyMillisSinceEpoch developerReplyDateAndTime developerResponse.modified
    ownerResponse.publishedDate reply.publishedDate response.isoDate responseDate respondedAt
    답글작성일 답글등록일 답글일 답변일 返信日 返信日時 回复时间 Antwortdatum`),
  business: list('externalBusinessId businessId'),
  source: list('source reviewSource'),
  booking: list('hasBookingDetail bookingDetail'),
  fetchedAt: list(
    'fetchedAt scrapedAt crawledAt collectedAt parent.fetchedAt parent.scrapedAt 수집일시 取得日時',
  ),
  editedAt: list('editedAt'),
  reviewCount: list('platformReviewCount'),
}

/**
 * Tried after those above. They stand apart because the ids that version 0.1 made depend on which columns it
 * knew. `group.` marks a key of an object between the JSON document and its list of reviews.
 */
export const LATER_NAMES: Partial<Record<Field, string[]>> = {
  shop: list(`
    productAsin parentAsin propertyId parent.hotelId parent.listingId parent.packageName parent.asin
    parent.productId group.shopId group.storeId group.placeId group.locationId group.appId group.packageName
    group.hotelId group.listingId group.asin group.productId group.businessId`),
  shopName: list(`
    app appTitle parent.appName parent.hotelName group.shopName group.storeName group.placeName group.appName
    group.hotelName group.name`),
  rating: list('ratingScore reviewerScore Оценка'),
  text: list('reviewDescription publicReview'),
  title: list('reviewHeadline'),
  author: list('reviewer.firstName author.firstName user.firstName profileName'),
  date: list('publishAt relativeDate relativeTime relativeTimeDescription localizedDate'),
  reply: list(
    'propertyResponse propertyReply ownerRespText replies.text replies.content replies.body responses.text',
  ),
  replyDate: list('replies.date replies.createdAt responses.date'),
}

/** Keys under which APIs put a review's fields, as in `attributes.rating`. */
export const WRAPPER = /^(attributes|properties|fields|node|review|item|data|_source)[./]/

/** Sites that ask for the good and the bad apart. Both are the review's text. */
export const TEXT_HALVES = [
  'likedText dislikedText',
  'positiveReview negativeReview',
  'positiveText negativeText',
  'reviewPositive reviewNegative',
  'reviewTextLiked reviewTextDisliked',
  'liked disliked',
  'pros cons',
  'Достоинства Недостатки',
  'Плюсы Минусы',
  '장점 단점',
  'PositiveBewertung NegativeBewertung',
  'CommentairePositif CommentaireNégatif',
  'ComentarioPositivo ComentarioNegativo',
  'ComentárioPositivo ComentárioNegativo',
  'RecensionePositiva RecensioneNegativa',
  'WhatDoYouLikeBest WhatDoYouDislike',
].map(list)

/** Beside a text, these are more likely its sentiment. */
export const VAGUE_HALVES = ['positive negative', 'positives negatives', 'good bad', 'plus minus'].map(list)

/** Values that show a column such as `store` to name the platform. */
export const PLATFORM_NAMES = list(`
  appstore appleappstore apple ios itunes macappstore googleplay googleplaystore playstore play gplay google
  android amazon amazonappstore appgallery huawei galaxystore microsoftstore steam rustore
  googlemaps yelp tripadvisor trustpilot booking bookingcom airbnb facebook`)

/** Names that also mean other things, and give way to any column that says more. */
export const VAGUE_NAMES = list('name note description message time data')

export type Field = keyof typeof COLUMN_NAMES

export const FIELDS = Object.keys(COLUMN_NAMES) as Field[]
