-- One schema serves SQLite and PostgreSQL. Times are microseconds since 1970.
-- A column named *_hash holds a hash, and one named sealed holds ciphertext.

CREATE TABLE users (
    id            TEXT PRIMARY KEY,
    email         TEXT NOT NULL UNIQUE,
    username      TEXT UNIQUE,
    name          TEXT NOT NULL,
    group_names   TEXT NOT NULL,
    verified      BOOLEAN NOT NULL,
    disabled      BOOLEAN NOT NULL,
    password_hash TEXT NOT NULL,
    imported_kind TEXT NOT NULL,
    epoch         BIGINT NOT NULL,
    created_at    BIGINT NOT NULL
);
CREATE INDEX users_by_imported_kind ON users (imported_kind);

CREATE TABLE factors (
    id         TEXT PRIMARY KEY,
    user_id    TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    kind       TEXT NOT NULL,
    name       TEXT NOT NULL,
    sealed     BYTEA NOT NULL,
    counter    BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    used_at    BIGINT NOT NULL
);
CREATE INDEX factors_by_user ON factors (user_id);

CREATE TABLE attempts (
    id            TEXT PRIMARY KEY,
    email         TEXT NOT NULL,
    name          TEXT NOT NULL,
    password_hash TEXT NOT NULL,
    taken         BOOLEAN NOT NULL,
    expires_at    BIGINT NOT NULL
);
CREATE INDEX attempts_by_email ON attempts (email, expires_at);
CREATE INDEX attempts_by_expiry ON attempts (expires_at);

CREATE TABLE marks (
    subject_id   TEXT NOT NULL,
    browser_hash BYTEA NOT NULL,
    expires_at   BIGINT NOT NULL,
    PRIMARY KEY (subject_id, browser_hash)
);
CREATE INDEX marks_by_expiry ON marks (expires_at);

CREATE TABLE links (
    token_hash   BYTEA PRIMARY KEY,
    kind         TEXT NOT NULL,
    email        TEXT NOT NULL,
    user_id      TEXT REFERENCES users ON DELETE CASCADE,
    attempt_id   TEXT NOT NULL,
    browser_hash BYTEA,
    next         TEXT NOT NULL,
    spent        BOOLEAN NOT NULL,
    valid_until  BIGINT NOT NULL,
    expires_at   BIGINT NOT NULL
);
CREATE INDEX links_by_email ON links (email);
CREATE INDEX links_by_user ON links (user_id);
CREATE INDEX links_by_expiry ON links (expires_at);

CREATE TABLE sessions (
    id          TEXT PRIMARY KEY,
    cookie_hash BYTEA NOT NULL UNIQUE,
    user_id     TEXT NOT NULL REFERENCES users,
    auth_time   BIGINT NOT NULL,
    methods     TEXT NOT NULL,
    client_ids  TEXT NOT NULL,
    ip          TEXT NOT NULL,
    user_agent  TEXT NOT NULL,
    expires_at  BIGINT NOT NULL
);
CREATE INDEX sessions_by_user ON sessions (user_id);
CREATE INDEX sessions_by_expiry ON sessions (expires_at);

CREATE TABLE connections (
    user_id    TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    client_id  TEXT NOT NULL,
    scopes     TEXT NOT NULL,
    consented  BOOLEAN NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (user_id, client_id)
);

CREATE TABLE grants (
    id           TEXT PRIMARY KEY,
    user_id      TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    client_id    TEXT NOT NULL,
    session_id   TEXT REFERENCES sessions ON DELETE CASCADE,
    sid          TEXT NOT NULL,
    auth_time    BIGINT NOT NULL,
    methods      TEXT NOT NULL,
    scopes       TEXT NOT NULL,
    resources    TEXT NOT NULL,
    code_hash    BYTEA NOT NULL,
    redirect_uri TEXT NOT NULL,
    challenge    TEXT NOT NULL,
    nonce        TEXT NOT NULL,
    redeemed_at  BIGINT NOT NULL,
    family_hash  BYTEA,
    refresh_hash BYTEA,
    refresh_seed TEXT NOT NULL,
    refreshed_at BIGINT NOT NULL,
    expires_at   BIGINT NOT NULL
);
CREATE INDEX grants_by_user ON grants (user_id);
CREATE INDEX grants_by_session ON grants (session_id);
CREATE INDEX grants_by_expiry ON grants (expires_at);

CREATE TABLE device_requests (
    id               TEXT PRIMARY KEY,
    device_code_hash BYTEA NOT NULL,
    user_code_hash   BYTEA NOT NULL UNIQUE,
    client_id        TEXT NOT NULL,
    scopes           TEXT NOT NULL,
    resources        TEXT NOT NULL,
    decision         TEXT NOT NULL,
    polled_at        BIGINT NOT NULL,
    polled_by_basic  BOOLEAN NOT NULL,
    valid_until      BIGINT NOT NULL,
    expires_at       BIGINT NOT NULL
);
CREATE INDEX device_requests_by_expiry ON device_requests (expires_at);

CREATE TABLE pushed_requests (
    id         TEXT PRIMARY KEY,
    client_id  TEXT NOT NULL,
    sealed     BYTEA NOT NULL,
    open_until BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX pushed_requests_by_expiry ON pushed_requests (expires_at);

CREATE TABLE spent_values (
    value_hash BYTEA PRIMARY KEY,
    expires_at BIGINT NOT NULL
);
CREATE INDEX spent_values_by_expiry ON spent_values (expires_at);

CREATE TABLE throttles (
    key_hash      BYTEA PRIMARY KEY,
    blocked_until BIGINT NOT NULL,
    expires_at    BIGINT NOT NULL
);
CREATE INDEX throttles_by_expiry ON throttles (expires_at);

CREATE TABLE signing_keys (
    id         TEXT PRIMARY KEY,
    algorithm  TEXT NOT NULL,
    sealed     BYTEA NOT NULL,
    created_at BIGINT NOT NULL,
    signs_from BIGINT NOT NULL
);

CREATE TABLE secret_uses (
    key_id  BYTEA PRIMARY KEY,
    used_at BIGINT NOT NULL
);

CREATE TABLE outbox (
    id         TEXT PRIMARY KEY,
    lane       TEXT NOT NULL,
    sealed     BYTEA NOT NULL,
    tries      BIGINT NOT NULL,
    due_at     BIGINT NOT NULL,
    give_up_at BIGINT NOT NULL
);
CREATE INDEX outbox_by_lane ON outbox (lane, due_at);

CREATE TABLE events (
    id         TEXT PRIMARY KEY,
    at         BIGINT NOT NULL,
    kind       TEXT NOT NULL,
    user_id    TEXT NOT NULL,
    email      TEXT NOT NULL,
    client_id  TEXT NOT NULL,
    ip         TEXT NOT NULL,
    user_agent TEXT NOT NULL,
    detail     TEXT NOT NULL
);
CREATE INDEX events_by_time ON events (at);
CREATE INDEX events_by_user ON events (user_id, kind, at);
