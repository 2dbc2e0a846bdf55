create table private.account_credentials (
  account_id uuid primary key references public.platform_accounts on delete cascade,
  key_id text not null,
  sealed text not null,
  expires_at timestamptz,
  updated_at timestamptz not null default now()
);
comment on table private.account_credentials is 'An account''s tokens. The api function encrypts them, so the database sees neither a token nor the key.';
comment on column private.account_credentials.key_id is 'Which of REVIEWOPS_CREDENTIAL_KEYS opens it.';
comment on column private.account_credentials.sealed is 'v1.<nonce>.<AES-256-GCM ciphertext>, bound to the account''s id.';

alter table private.account_credentials enable row level security;

-- Workers only. The update is for key rotation.
grant select, update (key_id, sealed) on private.account_credentials to service_role;
