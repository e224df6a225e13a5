package storage

import (
	"cmp"
	"context"

	"github.com/uptrace/bun"
)

// A Grant is one user's authorization of one app, from its code to its last
// token. Every token names its grant, so deleting the row revokes them all.
type Grant struct {
	bun.BaseModel `bun:"grants"`

	ID       string `bun:",pk"`
	UserID   string
	ClientID string
	// SessionID ties the grant to a session, until a refresh token frees it.
	SessionID string `bun:",nullzero"`
	SID       string `bun:"sid"`
	// IdentityID is that of the session.
	IdentityID string
	AuthTime   Time
	Methods    List
	Scopes     List
	// Resources are the APIs that its access tokens are for, if any were named.
	Resources List
	// SessionRefresh asks for a refresh token that does not free it from its session.
	SessionRefresh bool
	// Locale is the language that its user was spoken to in, where that could be another than English.
	Locale string

	// CodeHash becomes that of the cookie, if the code is traded for one.
	CodeHash    []byte
	RedirectURI string
	Challenge   string
	Nonce       string
	RedeemedAt  Time

	// FamilyHash recognises every refresh token of the grant, and RefreshHash
	// the current one.
	FamilyHash  []byte
	RefreshHash []byte
	RefreshSeed string
	RefreshedAt Time

	// ExpiresAt is the end of the code, and once that is redeemed, no earlier than that of the last token.
	ExpiresAt Time

	User *User `bun:"-"`
}

// selectGrants and fields are a Grant and its User in a query that is written by hand.
const selectGrants = `SELECT ` + userColumns + `, grants.id, user_id, client_id, COALESCE(session_id, ''), sid, identity_id, auth_time, methods, scopes, resources,
	session_refresh, code_hash, redirect_uri, challenge, nonce, redeemed_at, family_hash, refresh_hash, refresh_seed, refreshed_at, expires_at, grants.locale
	FROM grants JOIN users ON users.id = user_id `

func (g *Grant) fields() []any {
	g.User = new(User)
	return append(g.User.fields(), &g.ID, &g.UserID, &g.ClientID, &g.SessionID, &g.SID, &g.IdentityID, &g.AuthTime, &g.Methods, &g.Scopes, &g.Resources,
		&g.SessionRefresh, &g.CodeHash, &g.RedirectURI, &g.Challenge, &g.Nonce, &g.RedeemedAt, &g.FamilyHash, &g.RefreshHash, &g.RefreshSeed, &g.RefreshedAt, &g.ExpiresAt, &g.Locale)
}

// GrantByID returns a grant that has not expired, with its User.
func (r Reader) GrantByID(ctx context.Context, id string) (*Grant, error) {
	g := new(Grant)
	err := r.hot.QueryRowContext(ctx, selectGrants+"WHERE grants.id = ?", id).Scan(g.fields()...)
	if err != nil || g.ExpiresAt.Passed() {
		return nil, cmp.Or(classify(err), ErrNotFound)
	}
	return g, nil
}

func (r Reader) grantInBrief(ctx context.Context, id string) (*Grant, error) {
	u := new(User)
	g := &Grant{ID: id, User: u}
	err := r.hot.QueryRowContext(ctx, `SELECT user_id, client_id, methods, scopes, resources, expires_at, grants.locale,
		email, COALESCE(username, ''), name, given_name, family_name, group_names, upstream_groups, attributes, verified, disabled, users.locale
		FROM grants JOIN users ON users.id = user_id WHERE grants.id = ?`, id,
	).Scan(&g.UserID, &g.ClientID, &g.Methods, &g.Scopes, &g.Resources, &g.ExpiresAt, &g.Locale,
		&u.Email, &u.Username, &u.Name, &u.GivenName, &u.FamilyName, &u.Groups, &u.UpstreamGroups, &u.Attributes, &u.Verified, &u.Disabled, &u.Locale)
	if err != nil || g.ExpiresAt.Passed() {
		return nil, cmp.Or(classify(err), ErrNotFound)
	}
	u.ID = g.UserID
	return g, nil
}

// insertGrant and newValues are a Grant whose code is not redeemed yet.
const insertGrant = `INSERT INTO grants (id, user_id, client_id, session_id, sid, auth_time, methods, scopes, resources,
	session_refresh, code_hash, redirect_uri, challenge, nonce, expires_at, identity_id, locale, redeemed_at, refresh_seed, refreshed_at)
	SELECT ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 0, '', 0`

func (g *Grant) newValues() []any {
	return []any{
		g.ID, g.UserID, g.ClientID, g.SessionID, g.SID, g.AuthTime, g.Methods, g.Scopes, g.Resources,
		g.SessionRefresh, g.CodeHash, g.RedirectURI, g.Challenge, g.Nonce, g.ExpiresAt, g.IdentityID, g.Locale,
	}
}

// CreateGrant stores a grant whose code is not redeemed yet. It fails with
// ErrNotFound if the grant's session has ended.
func (tx *Tx) CreateGrant(ctx context.Context, g *Grant) error {
	return touched(tx.hot.ExecContext(ctx, insertGrant, g.newValues()...))
}

// CreateGrantIn is CreateGrant in one statement with its check: it also fails with
// ErrNotFound if the session's cookie, methods or apps are no longer as they were read.
func (tx *Tx) CreateGrantIn(ctx context.Context, session *Session, g *Grant) error {
	query := insertGrant + " FROM sessions WHERE id = ? AND cookie_hash = ? AND methods = ? AND client_ids = ? AND expires_at > ?"
	if tx.isPostgres() {
		query += " FOR SHARE" // It waits for a change that is under way, and then looks again.
	}
	return touched(tx.hot.ExecContext(ctx, query, append(g.newValues(), session.ID, session.CookieHash, session.Methods, session.ClientIDs, Now())...))
}

// RedeemGrant spends a grant's code and saves its first refresh token, if it has
// one. It succeeds once.
func (tx *Tx) RedeemGrant(ctx context.Context, grant *Grant) error {
	if grant.RefreshHash == nil {
		return touched(tx.hot.ExecContext(ctx, "UPDATE grants SET redeemed_at = ?, expires_at = ? WHERE id = ? AND redeemed_at = 0",
			grant.RedeemedAt, grant.ExpiresAt, grant.ID))
	}
	return touched(tx.hot.ExecContext(ctx, `UPDATE grants SET redeemed_at = ?, expires_at = ?, session_id = CASE WHEN session_refresh THEN session_id END, resources = ?,
		family_hash = ?, refresh_hash = ?, refresh_seed = ?, refreshed_at = ? WHERE id = ? AND redeemed_at = 0`,
		grant.RedeemedAt, grant.ExpiresAt, grant.Resources, grant.FamilyHash, grant.RefreshHash, grant.RefreshSeed, grant.RefreshedAt, grant.ID))
}

// RedeemGrantForCookie spends a grant's code, and saves the CodeHash that takes its place.
// It succeeds once. Cookies that the session got for the same app before replaced end with it.
func (tx *Tx) RedeemGrantForCookie(ctx context.Context, grant *Grant, replaced Time) error {
	err := tx.execOne(ctx, "UPDATE grants SET redeemed_at = ?, expires_at = ?, code_hash = ? WHERE id = ? AND redeemed_at = 0",
		grant.RedeemedAt, grant.ExpiresAt, grant.CodeHash, grant.ID)
	if err != nil {
		return err
	}
	return tx.exec(ctx, "DELETE FROM grants WHERE session_id = ? AND client_id = ? AND redirect_uri = ? AND redeemed_at BETWEEN 1 AND ?",
		grant.SessionID, grant.ClientID, grant.RedirectURI, replaced)
}

// RotateGrant saves a grant's next refresh token. It succeeds once for each
// token that is replaced.
func (tx *Tx) RotateGrant(ctx context.Context, grant *Grant, replacedHash []byte) error {
	return touched(tx.hot.ExecContext(ctx, "UPDATE grants SET refresh_hash = ?, refreshed_at = ?, expires_at = ?, resources = ? WHERE id = ? AND refresh_hash = ?",
		grant.RefreshHash, grant.RefreshedAt, grant.ExpiresAt, grant.Resources, grant.ID, replacedHash))
}

// RotateGrantInPlace is RotateGrant for a grant whose ExpiresAt has not changed.
func (tx *Tx) RotateGrantInPlace(ctx context.Context, grant *Grant, replacedHash []byte) error {
	return touched(tx.hot.ExecContext(ctx, "UPDATE grants SET refresh_hash = ?, refreshed_at = ?, resources = ? WHERE id = ? AND refresh_hash = ?",
		grant.RefreshHash, grant.RefreshedAt, grant.Resources, grant.ID, replacedHash))
}

// GrantsOf lists an account's grants.
func (r Reader) GrantsOf(ctx context.Context, userID string) ([]*Grant, error) {
	return all[Grant](ctx, r.where("user_id = ?", userID))
}

// DeleteGrant revokes a grant.
func (tx *Tx) DeleteGrant(ctx context.Context, id string) error {
	return tx.execOne(ctx, "DELETE FROM grants WHERE id = ?", id)
}

// DeleteGrantsOf revokes every grant of an account.
func (tx *Tx) DeleteGrantsOf(ctx context.Context, userID string) error {
	return tx.exec(ctx, "DELETE FROM grants WHERE user_id = ?", userID)
}

// deleteGrantsTo revokes an account's grants to one app.
func (tx *Tx) deleteGrantsTo(ctx context.Context, userID, clientID string) error {
	return tx.exec(ctx, "DELETE FROM grants WHERE user_id = ? AND client_id = ?", userID, clientID)
}

// DeleteGrantsThrough revokes the grants that came through one of an account's identities.
func (tx *Tx) DeleteGrantsThrough(ctx context.Context, userID, identityID string) error {
	return tx.exec(ctx, "DELETE FROM grants WHERE user_id = ? AND identity_id = ?", userID, identityID)
}
