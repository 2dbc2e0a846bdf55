create function private.in_words(seconds float8) returns text
language sql immutable strict set search_path = '' as $$
  select format('%s %s%s', n.amount, u.name, case when n.amount <> 1 then 's' end)
  from (values ('day', 86400, 172800), ('hour', 3600, 5400), ('minute', 60, 90), ('second', 1, 0)) u (name, size, least_seconds),
    trim_scale(round((seconds / u.size)::numeric, case when seconds < 10 then 2 else 0 end)) n (amount)
  where seconds >= u.least_seconds
  order by u.size desc
  limit 1
$$;
comment on function private.in_words is 'A duration such as "3 hours".';

create function private.trouble_wording(d private.departure) returns text
language sql stable set search_path = '' set timezone = 'UTC' as $$
  select case
    when d.kind = 'Overdue' then format(
      'is overdue: it has not run for %s, and usually runs %s', private.in_words(d.value),
      case d.signal
        when 'continuous' then 'all the time' when 'office hours' then 'through the working day' when 'irregular' then 'sooner'
        when 'periodic' then 'every ' || private.in_words(d.usual) when 'nightly' then 'once a day' else d.signal
      end
    )
    when d.signal = 'together' then format('failed its last run, as did many others, against %s of its calls usually', f.usual_share)
    when d.kind = 'Failing' then format(
      'fails: %s of %s since %s, %s', round(d.value * d.entries), d.entries, f.since,
      coalesce('against ' || f.usual_share || ' usually', 'and has no good record to compare with')
    ) || coalesce(', mostly with ' || nullif(d.error_type, 'UNKNOWN'), '')
    when d.signal = 'empty' then format(
      'returns nothing: %s of %s successes were empty since %s, against %s usually', round(d.value * d.entries), d.entries, f.since, f.usual_share
    )
    when d.kind = 'LowYield' then format(
      'returns %s: %s items a %s since %s, against %s usually', case when d.value < 0.05 then 'nothing' else 'far less' end,
      trim_scale(round(d.value::numeric, 1)), case d.signal when 'items' then 'call' else 'run' end, f.since, trim_scale(round(d.usual::numeric, 1))
    )
    when d.kind = 'FieldLost' then format(
      'has lost the field "%s": it was empty in %s of %s results since %s, against %s usually',
      substr(d.signal, 7), round(d.value * d.entries), d.entries, f.since, f.usual_share
    )
    else format('is slower: %s since %s, against %s usually', private.in_words(d.value / 1000), f.since, private.in_words(d.usual / 1000))
  end
  from (
    select to_char(d.since, 'YYYY-MM-DD HH24:MI "UTC"'), trim_scale(round(100 * d.usual::numeric, 1)) || '%'
  ) f (since, usual_share)
$$;
comment on function private.trouble_wording is 'What an operation does, beside what it usually does. It follows the operation''s name in a sentence.';

create function private.advice(kind text, error_type text) returns text
language sql immutable set search_path = '' as $$
  select a.advice from (values
    ('Failing', '{AUTH_REQUIRED}'::text[], 'Check the credentials, and log in again.'),
    ('Failing', '{CAPTCHA, BLOCKED}', 'The platform takes it for a bot: slow down, or change the proxy or the browser.'),
    ('Failing', '{RATE_LIMIT}', 'Slow down, or spread the calls over more proxies.'),
    ('Failing', '{PROXY}', 'Check the proxy, and its balance.'),
    ('Failing', '{SERVER_ERROR}', 'See whether the platform is down.'),
    ('Failing', '{NOT_FOUND, BAD_REQUEST}', 'See whether the page has moved, or the request has changed.'),
    ('Failing', null, 'Read the latest errors, with "reviewops account" or in the console.'),
    ('Overdue', null, 'Check the scheduler and the machine, or pause the account if it was stopped on purpose.'),
    ('LowYield', null, 'Open the page as the scraper does: it may have changed, or be a challenge or a login page.'),
    ('FieldLost', null, 'The page has probably changed: check the selector of that field.'),
    ('Slow', null, 'Check the proxy and the machine, and whether the platform is throttling.')
  ) a (kind, error_types, advice)
  where a.kind = advice.kind and (a.error_types is null or error_type = any (a.error_types))
  order by a.error_types nulls last
  limit 1
$$;
comment on function private.advice is 'What to do about an alert of this kind.';

revoke all on function private.in_words, private.trouble_wording, private.advice from public;
grant execute on function private.in_words, private.trouble_wording, private.advice to service_role;
