begin;
select no_plan();

select tests.create_tenant('acme');
select tests.collect(variadic array(
  select tests.fetched('acme-account', name, jsonb_build_object('content', content)) from (values
    ('korean', '식빵이 정말 맛있어요'), ('japanese', 'お寿司とパンが美味しい'), ('chinese', '这家的面很好吃'), ('thai', 'อาหารอร่อยมาก'),
    ('french', 'Très bon CAFÉ, ＷｉＦｉ ok'), ('russian', 'Очень ВКУСНО'), ('signs', E'100% a_b c\\d 👍'), ('mixed', E'A세트2개\nbon prix'),
    ('decomposed', normalize('김치 ぎょうざ', nfd)), ('empty', null)
  ) sample (name, content)
));
select tests.collect(tests.fetched('acme-account', 'titled', '{"title": "Hidden gem", "author_name": "Zoë"}'));

select tests.act_as('acme-member');
create function pg_temp.found(q text) returns text language sql as $$
  select coalesce(string_agg(substr(external_review_id, 7), ' ' order by external_review_id), '') from public.list_reviews(q => q)
$$;

select is(pg_temp.found(q), expected, format('"%s" finds: %s', q, expected)) from (values
  ('빵', 'korean'), ('맛있', 'korean'), ('맛없', ''), ('寿司', 'japanese'), ('ﾊﾟﾝ', 'japanese'), ('ハン', ''), ('面', 'chinese'),
  ('好吃', 'chinese'), ('อร่อย', 'thai'), ('김치', 'decomposed'), ('ぎょうざ', 'decomposed'), ('a세트2', 'mixed'), ('👍', 'signs'),
  ('cafe', 'french'), ('wifi', 'french'), ('ok', 'french'), ('вкусно', 'russian'), ('zoe gem', 'titled'),
  ('bon', 'french mixed'), ('bon tres', 'french'), ('"tres bon"', 'french'), ('"bon tres"', ''), ('"2개 bon"', 'mixed'),
  ('%', 'signs'), ('_', 'signs'), ('\', 'signs'), ('b_n', ''), ($$'); drop table x; --$$, '')
) sample (q, expected);

select is_empty($$
  select part from public.reviews r,
    generate_series(1, length(r.search_text)) first, generate_series(1, 5) letters, substr(r.search_text, first, letters) part
  where r.id not in (select id from public.list_reviews(q => part))
$$, 'a review is found by every part of its text');

select * from finish();
rollback;
